// The way to the server. Events are numbered, and each is sent again until the server says that it has heard it.

/** @typedef {{ type: string, number: number, page: string } & Record<string, unknown>} Message */
/** @typedef {(name: string, value: unknown) => void} Carrier */

const load = Math.random().toString(36).slice(2);
let session = "";
let page = "";
let count = 0;
let carried = 0; // the number of the last event that went by Streamlit's line
let restoral = 0; // the number of the event that sent the kept work
/** @type {Message[]} */
let outbox = [];
/** @type {Carrier | undefined} */
let line;

export const unheard = () => ({ session, load, list: [...outbox] });

/** @param {string} drawn The page that events are about from now on. The server ignores those about another. */
export const turnTo = (drawn) => void (page = drawn);

/** Whether the line has been given every event. */
export const carriedAll = () => carried === count;

/** Whether events have gone by the line that no run of the page has answered yet. */
export const lineIsBusy = () => outbox.some(({ number }) => number <= carried);

/** @type {(type: string, content: Record<string, unknown>) => number} Put an event in the outbox, and give its number. */
export function post(type, content) {
  outbox.push({ page, ...content, type, number: ++count });
  return count;
}

function carry() {
  carried = count;
  line?.("events", unheard());
}

/**
 * Send an event that runs the page.
 * @param {string} type
 * @param {Record<string, unknown>} content
 * @returns the event's number
 */
export function send(type, content = {}) {
  post(type, content);
  carry();
  return count;
}

/**
 * Forget what the server has heard.
 * @param {Heard} told
 * @returns the number of the last event that it has heard from this page
 */
export function acknowledge(told) {
  const last = told.session === session && told.heard[0] === load ? told.heard[1] : 0;
  outbox = outbox.filter((message) => message.number > last);
  return last;
}

/** @param {Heard} told Whether that comes from a server that has taken back the work that this tab kept, if any. */
export const restored = (told) => told.session === session && acknowledge(told) >= restoral;

/**
 * Take up the line. A new session is first sent the work that was `kept`, and then all that is unheard.
 * @param {Heard} told
 * @param {Carrier} carrier
 * @param {() => unknown} kept
 */
export function connect(told, carrier, kept) {
  line = carrier;
  page ||= told.page;
  if (told.session !== session) {
    const restore = { type: "restore", kept: kept(), resumed: session !== "", page: "" };
    const others = outbox.filter((message) => !["hello", "restore"].includes(message.type));
    session = told.session;
    outbox = [...(restore.kept ? [restore] : []), ...others].map((message) => ({
      ...message,
      page: message.page || told.page,
      number: ++count,
    }));
    restoral = restore.kept ? outbox[0].number : 0;
    if (outbox.length) carry();
    dispatchEvent(new Event("connected"));
  }
  acknowledge(told);
}

// Streamlit drops what is sent while the line is down, and may not run the page when it is back.
new MutationObserver(([{ target }]) => {
  if (/** @type {HTMLElement} */ (target).dataset.testConnectionState === "CONNECTED") send("hello");
}).observe(document.body, { subtree: true, attributeFilter: ["data-test-connection-state"] });
