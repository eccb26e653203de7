// The one script that Streamlit is given. It fetches the module that the data names, and hands the data on.

/** The folder of each module that is not in widgets/. @type {Record<string, string>} */
const HOMES = {
  shell: "shell",
  keeper: "shell",
  road: "road",
  junction: "junction",
  diagram: "diagram",
  banner: "home",
};

/** @param {Omit<Mount<{}>, "data"> & { data: Uint8Array }} given */
export default function (given) {
  // Bytes count as new on every run of the page, and a figure that is drawn again loses its zoom.
  const text = new TextDecoder().decode(given.data);
  const drawn = (window.lnctmDrawn ??= new WeakMap());
  if (drawn.get(given.parentElement) === text) return;
  drawn.set(given.parentElement, text);
  const mount = { ...given, data: JSON.parse(text) };
  const parts = (window.lnctmParts ??= {});
  const { part } = mount.data;
  if (parts[part]?.default) {
    parts[part].default(mount);
    return;
  }
  // Every page is directly under the app's base path, so this holds behind a proxy too.
  const address = (/** @type {string} */ name) =>
    new URL(`FOLDER/${HOMES[name] ?? "widgets"}/${name}.js`, location.href).href;
  // The toolbar comes first. While the server works on the rest, what that will need `soon` can be on its way.
  for (const name of [part, ...(mount.data.soon ?? [])])
    parts[name] ??= import(address(name)).then((module) => (parts[name] = module));
  parts[part].then((/** @type {any} */ module) => module.default(mount));
}
