// My work: the list that this browser keeps.
import { button, h } from "../common/dom.js";
import { duplicate, entries, remove, write } from "./storage.js";

/** @type {Entry[]} */
const deleted = [];

/**
 * @param {HTMLElement} root
 * @param {Record<string, string>} kinds their names
 * @param {string} open the id of the work on this page
 * @param {(entry: Entry) => void} choose
 */
export function showLibrary(root, kinds, open, choose) {
  /** @param {() => unknown} act */
  const then = (act) => () => {
    act();
    draw();
    root.querySelector("button")?.focus();
  };

  /** @param {Entry} entry */
  function row(entry) {
    const title = entry.title || "Untitled";
    const when = new Date(entry.saved ?? 0).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });
    const about = h("small", {}, `${kinds[entry.kind]}, ${when}${entry.id === open ? ", open now" : ""}`);
    return h(
      "li",
      { class: "row" },
      h("span", {}, title, about),
      button("Open", () => choose(entry), { "aria-label": `Open ${title}` }),
      button(
        "Duplicate",
        then(() => duplicate(entry, "copy")),
        { "aria-label": `Duplicate ${title}` },
      ),
      button(
        "Delete",
        then(() => deleted.push(entry) && remove(entry)),
        { "aria-label": `Delete ${title}` },
      ),
    );
  }

  function draw() {
    const kept = entries();
    const gone = deleted.at(-1);
    const about =
      "Each junction, road or row of cells that you make or change, beyond a lesson’s sliders, is kept here, in this browser only.";
    root.replaceChildren(
      ...(gone
        ? [
            button(
              `Bring back “${gone.title}”`,
              then(() => deleted.pop() && write(gone)),
            ),
          ]
        : []),
      kept.length ? h("ul", {}, ...kept.map(row)) : h("p", {}, "Nothing yet."),
      h("p", { class: "note" }, about),
    );
  }

  draw();
}
