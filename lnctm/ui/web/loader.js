// The one script that Streamlit is given. It fetches the module that the data names, and hands the data on.

/** @param {Mount<{}>} mount */
export default function (mount) {
  const parts = (window.lnctmParts ??= {});
  const { part } = mount.data;
  if (parts[part]?.default) {
    parts[part].default(mount);
    return;
  }
  // Every page is directly under the app's base path, so this holds behind a proxy too.
  parts[part] ??= import(new URL(`FOLDER/${part}.js`, location.href).href).then((module) => (parts[part] = module));
  parts[part].then((/** @type {any} */ module) => module.default(mount));
}
