// A chart on its own.
import { component } from "./dom.js";
import { Plot } from "./plot.js";

export default component((root) => {
  const plot = new Plot(root);
  return (/** @type {ChartSpec} */ spec) => plot.draw(spec);
});
