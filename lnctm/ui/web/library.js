// My work: the list that this browser keeps.
import { send } from "./channel.js";
import { button, component, h } from "./dom.js";
import { duplicate, entries, remove, write } from "./storage.js";

/** @type {Record<string, string>} */
const KINDS = { node: "Junction", corridor: "Corridor", network: "Network" };

export default component((root) => {
  let open = "";
  /** @type {Entry[]} */
  const deleted = [];

  /** @param {() => unknown} act */
  const then = (act) => () => {
    act();
    draw();
    root.querySelector("button")?.focus();
  };

  /** @param {Entry} entry */
  function row(entry) {
    const title = entry.title || "Untitled";
    const when = new Date(entry.saved ?? 0).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const about = h("small", {}, `${KINDS[entry.kind]}, ${when}${entry.id === open ? ", open now" : ""}`);
    const choose = () => {
      send("open", { entry });
      root.dispatchEvent(new KeyboardEvent("keydown", { key: "Escape", bubbles: true }));
    };
    return h(
      "li",
      { class: "row" },
      h("span", {}, title, about),
      button("Open", choose, { "aria-label": `Open ${title}` }),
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
      "Whatever you make or change, beyond a lesson’s sliders, is kept here. It stays in this browser only.";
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

  // The menu keeps its content while it is closed.
  new IntersectionObserver(([seen]) => seen.isIntersecting && draw()).observe(root);
  return (/** @type {{ open: string }} */ data) => {
    open = data.open;
    draw();
  };
});
