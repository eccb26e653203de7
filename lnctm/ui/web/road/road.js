// The stage of the corridor and network pages: its parts, and the one clock that drives them.
import { amendAddress } from "../common/address.js";
import { calm, Clock } from "./clock.js";
import { showControls } from "../common/controls.js";
import { Demand } from "./demand.js";
import { button, h, set } from "../common/dom.js";
import { Field } from "./heatmap.js";
import { busy, stageComponent, look, request } from "../common/gestures.js";
import { Inset } from "./small_diagram.js";
import { Marks } from "./marks.js";
import { Overhead } from "./plan_view.js";
import { Side } from "./side_panel.js";

export default stageComponent((root) => {
  /** @type {Scene | undefined} */
  let scene;
  /** @type {{ time: number, distance: number, route: string } | null} */
  let hovered = null;
  const area = (/** @type {string} */ name) => root.appendChild(h("div", { class: name }));
  const side = new Side(set(area("side"), { tabindex: 0, role: "region", "aria-label": "Lesson and fields" }));
  const [headline, tools] = [area("headline"), area("tools-row")];
  const road = new Overhead(area("road"));
  const bar = area("bar");
  const [clock, controls] = [new Clock(bar), bar.appendChild(h("div", { class: "row controls" }))];
  const [field, insetArea] = [new Field(area("heatmap")), area("inset")];
  const [inset, demand] = [new Inset(insetArea.appendChild(h("div"))), new Demand(area("demand"))];
  const marks = new Marks(road, (distance) => choose({ time: clock.time, distance, route: field.place.route }, false));

  const chosen = () => ({
    time: clock.time,
    ...(scene?.field ? { at: field.place.distance, lane: field.place.route } : {}),
  });
  const pointed = () => Boolean(scene?.field && scene.field.place.distance !== field.place.distance);
  const closeup = () => request("closeup", { view: chosen(), pointed: pointed(), playing: clock.playing });
  const open = button("Open the junction", () => request("junction", { view: chosen() }), { class: "primary" });
  open.title = "Step through the nearest junction’s own demands, supplies and splits at this instant";
  const cells = button("Open the cells", closeup, { class: "primary" });
  cells.title = "Step through the cells around the chosen place, from this instant on";
  const palette = h("div", { class: "row palette" });
  const modes = ["Draw", "Move"].map((name) => button(name, () => setDrawing(name === "Draw")));
  const zooms = [
    button("+", () => marks.magnify(1.5), { "aria-label": "Zoom in" }),
    button("−", () => marks.magnify(1 / 1.5), { "aria-label": "Zoom out" }),
    button("Fit", () => road.layOut(true)),
  ];
  const hint = h("span", { class: "note" });
  const mapTools = h(
    "div",
    { class: "row" },
    h("div", { class: "segments" }, ...modes),
    h("div", { class: "segments" }, ...zooms),
    hint,
  );
  tools.append(h("span", {}, "Add"), palette, mapTools, h("div", { class: "row opening" }, cells, open));

  /** @param {boolean} on */
  function setDrawing(on) {
    marks.drawing = on;
    modes.forEach((mode, k) => set(mode, { "aria-pressed": String(on !== Boolean(k)) }));
    hint.textContent = on ? "Click for a node; drag from one for a link." : "Drag a node, or the map.";
  }

  function drawInset() {
    if (scene && road.traffic)
      inset.draw(scene, road.traffic, hovered ?? { time: clock.time, ...field.place }, clock.brief);
  }

  /** @type {(place: { time: number, distance: number, route: string }, done: boolean) => void} */
  function choose({ time, distance, route }, done) {
    field.place = { distance, route };
    clock.rest(time);
    if (done) look({ ...chosen(), ...(scene?.compact ? {} : { tab: "This place" }) });
  }

  clock.ontick = (time) => {
    road.draw(time);
    field.draw(time);
    drawInset();
  };
  clock.onrest = (time) => amendAddress({ time: String(Math.round(time)) });
  field.onpoint = choose;
  field.onhover = (place) => {
    hovered = place;
    drawInset();
  };
  road.svg.onpointermove = (event) =>
    field.onhover(
      scene?.plan.kind === "corridor"
        ? {
            ...field.place,
            time: clock.time,
            distance: Math.max(0, Math.min(scene.plan.length, marks.point(event)[0])),
          }
        : null,
    );
  road.svg.onpointerleave = () => field.onhover(null);
  field.onlayout = () => {
    const [panel] = field.panels();
    demand.span = scene && panel.start === scene.clock.start ? [panel.x(panel.start), panel.x(panel.end)] : undefined;
    demand.draw();
  };
  // Clickers send these.
  addEventListener("keydown", (event) => {
    const way = { PageDown: 1, PageUp: -1 }[event.key];
    if (!way || !root.isConnected) return;
    event.preventDefault();
    const stride = clock.brief ? 10 : 300;
    clock.rest(stride * (Math.round(clock.time / stride) + way));
  });

  return (/** @type {Scene & Live} */ next) => {
    const before = scene;
    scene = next;
    const onMap = Boolean(next.scale);
    set(root, {
      "data-picture": onMap ? "map" : next.plan.kind === "corridor" ? "road" : "heatmap",
      "data-compact": next.compact,
    });
    side.show(next);
    headline.innerHTML = next.headline;
    showControls(controls, next.controls);
    marks.showPalette(palette, onMap || next.plan.kind === "corridor" ? next.palette : []);
    mapTools.hidden = !onMap;
    if (onMap) demand.span = undefined;
    road.show(next);
    field.show(next);
    demand.show(next);
    clock.span(next.clock.start, next.clock.end);
    if (next.id !== before?.id) {
      setDrawing(next.plan.own && next.plan.links.length < 60);
      clock.speed.value = next.plan.marks.some(({ timing }) => timing)
        ? "10"
        : (next.plan.length ?? 0) > 4
          ? "60"
          : "30";
      clock.play(next.clock.chosen === null && !calm());
      clock.go(next.clock.chosen ?? next.clock.time);
      amendAddress({});
    } else if (next.clock.chosen !== before.clock.chosen && next.clock.chosen !== null && !busy()) {
      clock.rest(next.clock.chosen);
    }
    clock.go(clock.time);
  };
});
