// A picture that the server has drawn and escaped, with nothing to take hold of. Streamlit's own HTML drops SVG.
import { component } from "./dom.js";

export default component((root) => (/** @type {{ markup: string }} */ data) => void (root.innerHTML = data.markup));
