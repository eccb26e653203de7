// On every page: keeps the work, shows its link in the address bar, and hears the keyboard.
import { setAddress } from "./address.js";
import { connect, send } from "./channel.js";
import { byKeyboard } from "./focus.js";
import { saveFile } from "./save.js";
import { keepEntries, keepInTab, keptInTab } from "./storage.js";

// Arrows step the trace, unless the focus is in text, on a handle, or on a control that the keyboard went to.
const ALWAYS_OWN =
  "input:not([type=checkbox], [type=radio], [type=range]), textarea, [role=menu], [role=listbox], .stage :is([role=slider], [type=range])";
const OWN_ARROWS = "[type=radio], [type=range], select, [role=slider], [role=tab], [role=radio], [role=option], .table";
/** @type {Record<string, number>} */
const STEPS = { ArrowRight: 1, ArrowLeft: -1, PageDown: 1, PageUp: -1 };

/** The workspace as it last stood, in case the server restarts while storage is blocked. @type {unknown} */
let last;
const styles = document.createElement("style");

/** @param {Element} target Text that is being typed has an undo of its own. */
function typing(target) {
  if (!(target instanceof HTMLInputElement)) return target instanceof HTMLTextAreaElement;
  if ("shown" in target.dataset) return target.value !== target.dataset.shown;
  return target.type === "text" && target.role !== "combobox" && !target.readOnly;
}

/** @param {KeyboardEvent} event */
function press(event) {
  const target = /** @type {Element} */ (event.target);
  const key = event.key?.toLowerCase();
  if ((event.ctrlKey || event.metaKey) && !event.altKey && (key === "z" || key === "y")) {
    if (typing(target)) return;
    event.preventDefault();
    send(key === "y" || event.shiftKey ? "redo" : "undo");
    return;
  }
  const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  if (!STEPS[event.key] || modified || !document.querySelector(".st-key-steps")) return;
  if (event.key.startsWith("Arrow") && (target.closest?.(ALWAYS_OWN) || (byKeyboard && target.closest?.(OWN_ARROWS))))
    return;
  event.preventDefault();
  event.stopPropagation();
  send("press", { direction: STEPS[event.key] });
}

/** @param {MouseEvent} event */
function saveTable(event) {
  const { csv, name } = /** @type {HTMLElement} */ (event.target).dataset ?? {};
  if (csv && name) saveFile(new Blob([Uint8Array.from(atob(csv), (c) => c.charCodeAt(0))], { type: "text/csv" }), name);
}

document.addEventListener("keydown", press, true);
document.addEventListener("click", saveTable);

/** @param {Mount<Heard & { query: string, kept: unknown, entries: Entry[], styles: string }>} mount */
export default function ({ data, setStateValue }) {
  if (data.styles) document.body.appendChild(styles).textContent = data.styles;
  const greeted = connect(data, setStateValue, (resumed) => {
    const kept = last ?? keptInTab();
    return kept ? ["restore", { kept, resumed }] : ["hello", {}];
  });
  if (!greeted) return;
  keepInTab((last = data.kept));
  keepEntries(data.entries);
  setAddress(data.page, data.query);
}
