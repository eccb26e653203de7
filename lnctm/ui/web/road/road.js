// The stage of the corridor and network pages: its parts, and the one clock that drives them.
import { amendAddress } from "../common/address.js";
import { calm, Clock } from "./clock.js";
import { showControls } from "../common/controls.js";
import { Demand } from "./demand.js";
import { button, h, set } from "../common/dom.js";
import { Heatmap } from "./heatmap.js";
import { isBusy, request, setView, stageComponent } from "../common/gestures.js";
import { SmallDiagram } from "./small_diagram.js";
import { Marks } from "./marks.js";
import { PlanView } from "./plan_view.js";
import { SidePanel } from "./side_panel.js";

export default stageComponent((root) => {
  /** @type {Scene | undefined} */
  let scene;
  /** @type {{ time: number, distance: number, route: string } | null} */
  let hovered = null;
  const area = (/** @type {string} */ name) => root.appendChild(h("div", { class: name }));
  const side = new SidePanel(set(area("side"), { tabindex: 0, role: "region", "aria-label": "Lesson and fields" }));
  const [headline, tools] = [area("headline"), area("tools-row")];
  const road = new PlanView(area("road"));
  const bar = area("bar");
  const [clock, controls] = [new Clock(bar), bar.appendChild(h("div", { class: "row controls" }))];
  const [heatmap, insetArea] = [new Heatmap(area("heatmap")), area("inset")];
  const [inset, demand] = [new SmallDiagram(insetArea.appendChild(h("div"))), new Demand(area("demand"))];
  const marks = new Marks(road, (distance) =>
    choose({ time: clock.time, distance, route: heatmap.place.route }, false),
  );

  const chosen = () => ({
    time: clock.time,
    ...(scene?.overlay ? { at: heatmap.place.distance, lane: heatmap.place.route } : {}),
  });
  const pointed = () => Boolean(scene?.overlay && scene.overlay.place.distance !== heatmap.place.distance);
  const closeup = () => request({ type: "closeup", view: chosen(), pointed: pointed(), playing: clock.playing });
  const open = button("Open the junction", () => request({ type: "junction", view: chosen() }), { class: "primary" });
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
      inset.draw(scene, road.traffic, hovered ?? { time: clock.time, ...heatmap.place }, clock.brief);
  }

  /** @type {(place: { time: number, distance: number, route: string }, done: boolean) => void} */
  function choose({ time, distance, route }, done) {
    heatmap.place = { distance, route };
    clock.rest(time);
    if (done) setView({ ...chosen(), ...(scene?.compact ? {} : { tab: "This place" }) });
  }

  clock.ontick = (time) => {
    road.draw(time);
    heatmap.draw(time);
    drawInset();
  };
  clock.onrest = (time) => amendAddress({ time: String(Math.round(time)) });
  heatmap.onpoint = choose;
  heatmap.onhover = (place) => {
    hovered = place;
    drawInset();
  };
  road.svg.onpointermove = (event) =>
    heatmap.onhover(
      scene?.plan.kind === "corridor"
        ? {
            ...heatmap.place,
            time: clock.time,
            distance: Math.max(0, Math.min(scene.plan.length, marks.point(event)[0])),
          }
        : null,
    );
  road.svg.onpointerleave = () => heatmap.onhover(null);
  heatmap.onlayout = () => {
    const [panel] = heatmap.panels();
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

  return (/** @type {Scene & RunState} */ next) => {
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
    heatmap.show(next);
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
    } else if (next.clock.chosen !== before.clock.chosen && next.clock.chosen !== null && !isBusy()) {
      clock.rest(next.clock.chosen);
    }
    clock.go(clock.time);
  };
});
