// Gestures. One value is in flight at a time, and those that went stale meanwhile are dropped.
import { acknowledge, post, send } from "./events.js";
import { clamp, component, s, set } from "./dom.js";
import { ask, hurry, live } from "./previews.js";

const KEY_PAUSE = 450; // ms without a key, after which a run of key presses counts as done
const SLACK = 4; // pixels that a click may move

/** @type {{ id: string, target: unknown[], names: Set<string>, value?: any, unsent: boolean, byKeys: boolean } | null} */
let gesture = null;
/** @type {{ root: HTMLElement, follows: boolean } | undefined} */
let stage;
let inFlight = false;
let awaited = 0;
let timer = 0;
let rough = false;

function showState() {
  const state = gesture?.unsent && !stage?.follows ? "held" : awaited ? "working" : gesture?.byKeys ? "keys" : "";
  stage?.root.setAttribute("data-state", state);
}

async function pump() {
  showState();
  if (!gesture?.unsent || !stage?.follows || inFlight) return;
  [inFlight, gesture.unsent] = [true, false];
  post("act", { target: gesture.target, value: gesture.value, gesture: gesture.id });
  const draw = await ask(true);
  inFlight = false;
  // The next move goes out first, so that the server works on it while this one is drawn.
  pump();
  draw?.();
}

/**
 * The component of a page's stage.
 * @template {Live & { live?: boolean }} Data
 * @param {(root: HTMLElement) => (data: Data) => void} build
 */
export function stageComponent(build) {
  return live(
    component((root) => {
      const update = build(root);
      root.classList.add("stage");
      return (/** @type {Data} */ data) => {
        stage = { root, follows: data.live ?? true };
        rough = data.dragging;
        set(root, { "data-rough": rough });
        if (acknowledge(data) >= awaited && !rough) awaited = 0;
        update(data);
        showState();
        root.dispatchEvent(new CustomEvent("drawn", { bubbles: true }));
      };
    }),
  );
}

/** Whether the user has hold of something. */
export const inHand = () => gesture !== null;

/** Whether a gesture is under way, or the page is yet to be drawn in full after it. */
export const held = () => gesture !== null || (rough && awaited > 0);

/** Whether the user has hold of something, or the server has yet to answer. */
export const busy = () => gesture !== null || awaited > 0;

/**
 * Send an event that the whole page answers. Those that open something else do not try the shortcut.
 * @param {string} type
 * @param {Record<string, unknown>} content
 */
export function request(type, content = {}) {
  finish();
  awaited = (["press", "act", "look"].includes(type) ? hurry : send)(type, content);
  showState();
}

/** @type {(target: unknown[], value?: unknown) => void} */
export const act = (target, value = null) => request("act", { target, value });

/** @type {(view: Record<string, unknown>) => void} */
export const look = (view) => request("look", { view });

const actsOn = (/** @type {unknown[]} */ target) => gesture?.names.has(JSON.stringify(target));

/**
 * Give the gesture a new value. The first begins it, and one for another target ends it and begins the next.
 * @param {unknown[]} target
 * @param {unknown} value
 * @param {boolean} byKeys
 */
export function move(target, value, byKeys = false) {
  if (!actsOn(target)) finish();
  const names = new Set([JSON.stringify(target)]);
  gesture ??= { id: Math.random().toString(36).slice(2), target, names, unsent: false, byKeys };
  if (JSON.stringify(value) !== JSON.stringify(gesture.value)) Object.assign(gesture, { value, unsent: true });
  clearTimeout(timer);
  if (byKeys) timer = setTimeout(finish, KEY_PAUSE);
  pump();
}

export function finish() {
  clearTimeout(timer);
  if (!gesture) return;
  const { id, target, value, unsent } = gesture;
  gesture = null;
  awaited = unsent ? hurry("act", { target, value, gesture: id }) : hurry("hello");
  showState();
}

/**
 * The value that a run of key presses has reached, which the server may not have caught up with.
 * @template T
 * @param {unknown[]} target
 * @param {T} shown
 * @returns {T}
 */
export const reached = (target, shown) => (gesture?.byKeys && actsOn(target) ? gesture.value : shown);

/** @param {unknown[]} target What keys are moving goes on under this name. Says whether they are moving anything. */
export function renamed(target) {
  if (!gesture?.byKeys || gesture.target[0] !== target[0]) return false;
  gesture.names.add(JSON.stringify(target));
  return true;
}

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

addEventListener(
  "keydown",
  (event) => gesture?.byKeys && !ARROWS[event.key] && event.key !== "Shift" && finish(),
  true,
);
addEventListener("pointerdown", () => gesture?.byKeys && finish(), true);

/** @type {(value: number, step: number) => number} */
export const snap = (value, step) => Number((Math.round(value / step) * step).toPrecision(12));

/**
 * Give an element the role, the name and the keys of a slider. Shift makes ten steps.
 * @param {Element} element
 * @param {{ label: string, value: number, text: string, min: number, max: number, step: number }} range
 * @param {{ target?: unknown[], arrow?: (x: number, y: number) => void, Enter?: () => void, Delete?: () => void }} keys
 */
export function handle(element, { label, value, text, min, max, step }, keys) {
  const onkeydown = (/** @type {KeyboardEvent} */ event) => {
    const [x, y] = (ARROWS[event.key] ?? [0, 0]).map((way) => way * (event.shiftKey ? 10 : 1));
    const other = { Enter: keys.Enter, " ": keys.Enter, Delete: keys.Delete, Backspace: keys.Delete }[event.key];
    if (!(x || y || other)) return;
    event.preventDefault();
    if (other) other();
    else if (keys.arrow) keys.arrow(x, y);
    else if (keys.target)
      move(keys.target, clamp(snap(reached(keys.target, value) + (x + y) * step, step), min, max), true);
  };
  const values = { "aria-valuenow": value, "aria-valuemin": min, "aria-valuemax": max, "aria-valuetext": text };
  return set(element, { role: "slider", tabindex: 0, "aria-label": label, ...values, onkeydown });
}

/**
 * Follow a pointer that has just gone down, be it a mouse, a pen or a finger.
 * @param {PointerEvent} down
 * @param {Element} keeper an element that outlasts the drag
 * @param {{ move?: (event: PointerEvent) => void, drop?: (event: PointerEvent) => void, click?: () => void }} on
 */
export function drag(down, keeper, on) {
  if (down.button !== 0) return;
  down.stopPropagation();
  const done = new AbortController();
  let moved = false;
  keeper.setPointerCapture(down.pointerId);
  /** @type {(type: string, listener: (event: PointerEvent) => void) => void} */
  const listen = (type, listener) =>
    keeper.addEventListener(type, /** @type {any} */ (listener), { signal: done.signal });
  listen("pointermove", (event) => {
    moved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > SLACK;
    if (moved) on.move?.(event);
  });
  for (const type of ["pointerup", "pointercancel"]) {
    listen(type, (event) => {
      done.abort();
      if (type === "pointerup") (moved ? on.drop : on.click)?.(event);
      finish();
    });
  }
}

/** @param {string} colour The knob that every handle has, with a larger area to hit. */
export function knob(colour, radius = 7) {
  const ring = s("circle", { r: radius, fill: "#fff", stroke: colour, "stroke-width": 3 });
  return s("g", { class: "handle" }, s("circle", { r: radius + 7, fill: "transparent" }), ring);
}
