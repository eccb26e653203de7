// A chart on its own.
import { send } from "./channel.js";
import { component } from "./dom.js";
import { Plot } from "./plot.js";

export default component((root) => {
  const plot = new Plot(root);
  let rest = 0;
  plot.ondraw = () => {
    plot.ondraw = () => {};
    if (root.closest(".st-key-heatmap")) {
      plot.element.on("plotly_click", (/** @type {any} */ { points: [{ x, y, data }] }) => {
        if (data.type === "heatmap") send("point", { time: x, distance: y, panel: data.meta.panel });
      });
    } else if (root.closest(".st-key-map")) {
      // Once the map has come to rest, its time is the chosen one.
      plot.element.on("plotly_sliderchange", (/** @type {any} */ { step }) => {
        clearTimeout(rest);
        rest = setTimeout(() => send("point", { clock: step.label }), 900);
      });
    }
  };
  return (/** @type {ChartSpec} */ spec) => plot.draw(spec);
});
