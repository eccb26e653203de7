// Undo, Redo, Reset, New, My work, Share and File.
import { send } from "../common/events.js";
import { button, h, icon, set } from "../common/dom.js";
import { byKeyboard } from "../common/focus.js";
import { showLibrary } from "./my_work.js";
import { showLink } from "../widgets/share.js";
import { finish } from "../common/gestures.js";
import { openFiles } from "./uploads.js";

const KINDS = { node: "Junction", corridor: "Corridor", network: "Network" };
const TURN = "M9 4 4 9l5 5M4 9h10a5 5 0 0 1 0 10H8";

/**
 * A button, and the panel that it opens. The browser closes that on Escape or on a click elsewhere.
 * @param {string} label
 * @param {() => unknown} fill
 */
function menu(label, fill = () => {}) {
  const panel = h("div", { popover: "auto", class: "menu", role: "dialog", "aria-label": label });
  const opener = h(
    "button",
    { type: "button", class: "opener", "aria-haspopup": "dialog" },
    label,
    icon("m7 10 5 5 5-5"),
  );
  opener.popoverTargetElement = panel;
  panel.addEventListener("beforetoggle", ({ newState }) => {
    if (newState !== "open") return;
    const { bottom, right } = opener.getBoundingClientRect();
    set(panel, { style: `top: ${bottom + 4}px; --right: ${innerWidth - right}px` });
    fill();
  });
  panel.addEventListener("focusout", ({ relatedTarget: next }) => {
    if (byKeyboard && next instanceof Node && next !== opener && !panel.contains(next)) panel.togglePopover(false);
  });
  return { opener, panel };
}

export class Toolbar {
  /** @type {(RunState & Tools) | undefined} */
  data;
  /** @type {string | null} */
  link = null;

  /** @param {HTMLElement} root */
  constructor(root) {
    // They are never disabled, since that would drop the keyboard's focus.
    const turn = (/** @type {string} */ label, /** @type {string} */ keys) => {
      const named = { "aria-label": label, title: `${label} (${keys})`, class: label.toLowerCase() };
      return h("button", { type: "button", onclick: () => this.send({ type: named.class }), ...named }, icon(TURN));
    };
    this.undo = turn("Undo", "Ctrl+Z");
    this.redo = turn("Redo", "Ctrl+Shift+Z");
    this.reset = button("Reset", () => this.send({ type: "reset" }));
    const fresh = menu("New");
    const start = (/** @type {string} */ kind) => () => (fresh.panel.hidePopover(), this.send({ type: "new", kind }));
    fresh.panel.classList.add("short");
    fresh.panel.append(...Object.entries(KINDS).map(([kind, label]) => button(label, start(kind))));
    const library = menu("My work", () =>
      showLibrary(library.panel, KINDS, this.data?.open ?? "", (entry) => {
        library.panel.hidePopover();
        this.send({ type: "open", entry });
      }),
    );
    this.share = menu("Share", () => showLink(this.share.panel, this.link));
    const file = menu("File");
    const rename = () => this.send({ type: "rename", title: (this.name.dataset.shown = this.name.value) });
    /** @type {HTMLInputElement} */
    this.name = h("input", { maxlength: 200, autocomplete: "off", "data-shown": "", onchange: rename });
    const about = "One page with the inputs, figures and totals. It opens offline and prints well.";
    this.report = h("button", { type: "button", "data-offer": "report", title: about, hidden: true }, "Report");
    this.write = button("Write a lesson", () => (file.panel.hidePopover(), this.send({ type: "write" })), {
      title: "Give this work a text, sliders and questions, to hand out as a link or a file.",
    });
    const save = h("button", { type: "button", "data-offer": "inputs" }, "Save the inputs");
    this.work = h(
      "div",
      {},
      h("label", {}, "Name", this.name),
      h("div", { class: "row" }, save, this.report, this.write),
    );
    file.panel.append(this.work, this.opening(file.panel));
    const menus = [fresh, library, this.share, file].flatMap(({ opener, panel }) => [opener, panel]);
    root.append(this.undo, this.redo, this.reset, ...menus);
  }

  /** @param {UserEvent} event It is about the toolbar's page, though the last one may still be on screen below. */
  send(event) {
    finish();
    send(event, this.data?.page);
  }

  /** @param {HTMLElement} panel */
  opening(panel) {
    const onchange = () => {
      panel.togglePopover(false);
      openFiles(chooser.files);
      chooser.value = "";
    };
    /** @type {HTMLInputElement} */
    const chooser = h("input", { type: "file", multiple: true, hidden: true, onchange });
    const about = "A .toml file, GMNS files or their zip, or a detector’s table. You can also drop them on the page.";
    const choose = button("Open files", () => chooser.click());
    return h("div", { class: "row dropping" }, choose, h("p", { class: "note" }, about), chooser);
  }

  /** @param {RunState & Tools} data */
  show(data) {
    this.data = data;
    for (const part of [this.undo, this.redo, this.reset]) part.hidden = !data.history;
    this.undo.classList.toggle("idle", !data.undo);
    this.redo.classList.toggle("idle", !data.redo);
    this.reset.title = data.reset;
    this.share.opener.hidden = data.page === "home";
    this.work.hidden = data.name === null;
    this.write.hidden = !data.writable;
    if (this.name.value === this.name.dataset.shown) this.name.value = this.name.dataset.shown = data.name ?? "";
  }

  /** @type {(link: string | null, report: boolean) => void} What is known only once the page is drawn. */
  complete(link, report) {
    const changed = link !== this.link;
    [this.link, this.report.hidden] = [link, !report];
    if (changed && this.share.panel.matches(":popover-open")) showLink(this.share.panel, link);
  }
}
