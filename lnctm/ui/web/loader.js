// The one script that Streamlit is given. It fetches the module that the data names, and hands the data on.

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
  const fetched = (/** @type {string} */ name) =>
    (parts[name] ??= import(new URL(`FOLDER/${name}.js`, location.href).href).then((module) => (parts[name] = module)));
  // The toolbar comes first. While the server works on the rest, the road's many modules can be on their way.
  if (location.pathname.endsWith("/corridor")) fetched("road");
  fetched(part);
  parts[part].then((/** @type {any} */ module) => module.default(mount));
}
