// The warnings beside a road's totals, each with its remedy. A large road's arrive after its picture, by this module.
import { button, h, keyed } from "../common/dom.js";
import { request } from "../common/gestures.js";

/** Those that came after the picture, in case this module was drawn first. @type {{ run?: string, warnings?: Warning[] }} */
let late = {};

/** @type {(parent: Element, warnings: Warning[], run: string) => void} */
export function showWarnings(parent, warnings, run) {
  keyed(parent, (late.run === run && late.warnings) || warnings, JSON.stringify, ({ sentence, remedy }) => {
    const mend = remedy ? [button(remedy, () => request({ type: "remedy", label: remedy }))] : [];
    return [h("div", { class: "notice" }, h("span", {}, sentence), ...mend), () => {}];
  });
  parent.toggleAttribute("hidden", !parent.children.length);
}

/** @param {Mount<{ run: string, warnings: Warning[] }>} mount */
export default function ({ data }) {
  late = data;
  const parent = document.querySelector(".part-road .warnings");
  if (parent) showWarnings(parent, data.warnings, data.run);
}
