// The left of a road's stage: the lesson with its sliders, or the fields of what is selected; warnings; the baseline.
import { CardView, showSliders, showThings } from "../common/controls.js";
import { button, h, keyed } from "../common/dom.js";
import { request } from "../common/gestures.js";

export class SidePanel {
  /** @param {HTMLElement} root */
  constructor(root) {
    this.text = h("p", { class: "lesson" });
    this.sliders = h("div");
    this.lesson = h("div", {}, this.text, this.sliders);
    root.append(this.lesson);
    this.card = new CardView(root);
    this.things = h("select");
    this.linker = h("select", { "aria-label": "Link to" });
    this.card.element.append(this.linker);
    this.warnings = h("div", { role: "status" });
    this.notes = h("div");
    this.compared = h("p", { class: "note" });
    this.unpin = button("Unpin", () => request({ type: "pin", on: false }), { title: "Stop comparing" });
    const pin = button("Pin as baseline", () => request({ type: "pin", on: true }), {
      title: "Keep this run to compare later changes with",
    });
    root.append(this.warnings, h("div", { class: "row" }, this.things, pin, this.unpin), this.compared, this.notes);
  }

  /** @param {Scene} scene */
  show({ side, plan, isPreview }) {
    this.lesson.hidden = Boolean(side.card);
    this.text.textContent = side.text;
    showSliders(this.sliders, side.sliders);
    this.card.show(side.card, side.closable);
    showThings(this.things, side.things);
    this.showLinker(side.card?.thing ?? "", plan);
    this.unpin.hidden = !side.baseline;
    this.compared.textContent = side.baseline ? `Figures in brackets are changes from “${side.baseline}”.` : "";
    /** @type {(parent: Element, sentences: string[], style: string) => void} */
    const list = (parent, sentences, style) =>
      keyed(
        parent,
        sentences,
        (words) => words,
        (words) => [h("p", { class: style }, words), () => {}],
      );
    list(this.notes, side.notes, "note");
    // A warning can take a second run to find, so during a drag the last ones stand, dimmed.
    if (!isPreview) list(this.warnings, side.warnings ?? [], "notice");
    this.warnings.classList.toggle("quiet", isPreview);
  }

  /** @type {(thing: string, plan: Plan) => void} The keyboard's way to draw a link. */
  showLinker(thing, plan) {
    const nodes = plan.marks.filter(({ kind }) => kind === "node");
    const from = nodes.find((node) => node.thing === thing);
    this.linker.hidden = !from;
    if (!from) return;
    const others = nodes.filter((node) => node !== from).slice(0, 600);
    this.linker.replaceChildren(
      h("option", { value: "" }, "Link to…"),
      ...others.map(({ label }) => h("option", { value: label }, label)),
    );
    this.linker.onchange = () => request({ type: "link", node: from.label, value: this.linker.value });
  }
}
