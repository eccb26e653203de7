// Stands in for a step's explanation during a drag, when Streamlit is not asked to draw it.
import { component } from "./dom.js";

export default component((root) => {
  addEventListener("explained", (event) => (root.innerHTML = /** @type {CustomEvent<string>} */ (event).detail));
  return () => {};
});
