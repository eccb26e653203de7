// Parts whose data comes from a run of the page, or by the shortcut in between. See live.py and shortcut.py.
import { acknowledge, carriedAll, lineIsBusy, post, send, turnTo, unheard } from "./events.js";

const TIMEOUT = 10_000; // ms

/** Each part's latest data, and how it is drawn. @type {Map<string, { data: Live, draw?: (data: any) => void }>} */
const parts = new Map();
let run = 0; // of the page, the latest that has begun to arrive
let framed = 0; // the run after which the server can do without another
let asking = false;
let again = false;

/** @type {(data: Live, draw?: (data: any) => void) => void} */
function take(data, draw) {
  const name = `${data.part} ${data.key}`;
  const last = parts.get(name);
  // The two ways can overtake each other. Of two answers to the same event, the full one is the later.
  const order = (/** @type {Live} */ told) => acknowledge(told) - Number(told.dragging) / 2;
  const latest = last?.data.session === data.session && order(data) < order(last.data) ? last.data : data;
  draw ??= last?.draw;
  parts.set(name, { data: latest, draw });
  run = latest.run ?? run;
  framed = latest.framed ?? framed;
  if (latest.part !== "shell") turnTo(latest.page); // below the toolbar, the last page may still be on screen
  draw?.(latest);
}

/**
 * @template {Live} Data
 * @param {(mount: Mount<Data>) => void} draw
 */
export const live = (draw) => (/** @type {Mount<Data>} */ mount) =>
  take(mount.data, (data) => draw({ ...mount, data }));

/**
 * Send all that is unheard by the shortcut.
 * @param {boolean} dragging
 * @returns {Promise<(() => void) | undefined>} what draws the answer, if there is one
 */
export async function ask(dragging) {
  const body = { ...unheard(), run, dragging };
  const request = { method: "POST", body: JSON.stringify(body), signal: AbortSignal.timeout(TIMEOUT) };
  /** @type {Live[] | undefined} */
  const answer = await fetch(new URL("../../events", import.meta.url), request)
    .then((response) => response.json())
    .catch(() => undefined);
  return answer && (() => body.run === run && answer.forEach((data) => take(data)));
}

/** One request is in flight at a time, and takes all the events that have gathered. */
async function flush() {
  again = asking;
  if (asking) return;
  asking = true;
  const draw = await ask(false);
  asking = false;
  if (!draw) send("hello");
  else if (again && !lineIsBusy()) flush();
  draw?.();
}

/**
 * Send an event by the shortcut if the page allows it, and else as one that runs the page.
 * @param {string} type
 * @param {Record<string, unknown>} content
 * @returns the event's number
 */
export function hurry(type, content = {}) {
  if (framed !== run || lineIsBusy()) return send(type, content);
  const number = post(type, content);
  flush();
  return number;
}

// Streamlit's own controls speak by the line, and must not overtake what is still on its way by the shortcut.
for (const type of ["pointerdown", "focusin", "keydown", "click"])
  document.body.addEventListener(
    type,
    ({ target }) =>
      asking && !(/** @type {Element} */ (target).closest('[class^="part-"]')) && !carriedAll() && send("hello"),
    true,
  );
