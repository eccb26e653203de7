// A picture that the server has drawn and escaped, with its download buttons.
import { component, h } from "./dom.js";
import { saveButtons } from "./save.js";

export default component((root) => {
  const picture = h("div");
  let figure = { name: "", svg: "" };
  root.classList.add("saveable");
  root.append(
    picture,
    saveButtons(() => figure),
  );
  return (/** @type {{ markup: string, file: string, name: string }} */ data) => {
    picture.innerHTML = data.markup;
    figure = { name: data.name, svg: data.file };
  };
});
