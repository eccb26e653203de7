// The address bar, which always links to what is on screen. The server gives the query, and the clock adds its time.

let query = "";
let page = "";
/** @type {Record<string, string>} */
let amendments = {};
let timer = 0;

function write() {
  const here = location.pathname.endsWith(`/${page}`) || page === "home";
  const parts = new URLSearchParams(query);
  for (const [name, value] of Object.entries(query ? amendments : {})) parts.set(name, value);
  const search = parts.size ? `?${parts}` : "";
  if (page && here && location.search !== search) history.replaceState(history.state, "", location.pathname + search);
}

/** @type {(ownPage: string, ownQuery: string) => void} */
export function setAddress(ownPage, ownQuery) {
  if (page && ownPage !== page) amendments = {};
  [page, query] = [ownPage, ownQuery];
  write();
}

/** @param {Record<string, string>} values Browsers limit how often the address may change, so this waits a moment. */
export function amendAddress(values) {
  amendments = values;
  clearTimeout(timer);
  timer = setTimeout(write, 200);
}

/** @param {string} link */
export function amended(link) {
  const url = new URL(link, location.href);
  for (const [name, value] of Object.entries(amendments)) url.searchParams.set(name, value);
  return url.href;
}
