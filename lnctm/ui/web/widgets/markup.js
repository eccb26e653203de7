// HTML or SVG that the server has written and escaped, with nothing to take hold of.
import { component } from "../common/dom.js";
import { live } from "../common/previews.js";

export default live(
  component((root) => {
    let shown = "";
    return (/** @type {Live & { markup: string }} */ { markup }) => {
      if (markup !== shown) root.innerHTML = shown = markup;
    };
  }),
);
