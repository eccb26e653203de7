// Files to and from the server, by the routes of transfers.py.
import { unheard } from "./events.js";
import { button, h } from "./dom.js";

const LOST = "The server did not answer. Try again in a moment.";

/**
 * @param {File[]} files
 * @param {Heard & Tools} told
 * @returns why they were not taken, if they were not
 */
export async function upload(files, { session, limits: [each, all] }) {
  const large = files.find(({ size }) => size > each);
  if (large) return `${large.name} is past the limit of ${each / 1e6} MB for a file.`;
  if (files.reduce((sum, { size }) => sum + size, 0) > all)
    return `Together they are past the limit of ${all / 1e6} MB.`;
  for (const body of files) {
    const headers = new Headers({ "Lnctm-Session": session, "Lnctm-Name": encodeURIComponent(body.name) });
    if (body === files[0]) headers.set("Lnctm-First", "1");
    const answer = await fetch(new URL("../../open", import.meta.url), { method: "POST", headers, body }).catch(
      () => {},
    );
    if (!answer?.ok) return `${body.name} did not reach the server. Try again, with files and not a folder.`;
  }
  return "";
}

/**
 * Read lines of JSON up to one that names a file or an error, and then the file.
 * @param {Response} answer
 * @param {(news: { share: number, words: string }) => void} tell
 */
async function read(answer, tell) {
  const reader = /** @type {ReadableStream<Uint8Array<ArrayBuffer>>} */ (answer.body).getReader();
  const parts = [];
  let [line, last] = [/** @type {number[]} */ ([]), /** @type {any} */ (null)];
  for (let piece; (piece = (await reader.read()).value);) {
    let at = 0;
    while (!last && at < piece.length) {
      if (line.push(piece[at++]) && piece[at - 1] !== 10) continue;
      const news = JSON.parse(new TextDecoder().decode(Uint8Array.from(line)));
      line = [];
      if (news.words) tell(news);
      else if (news.name || news.error) last = news;
    }
    parts.push(piece.subarray(at));
  }
  return { ...(last ?? { error: LOST }), content: new Blob(parts) };
}

/**
 * Have the server make a file that the page offers. Long work shows its progress, and can be cancelled.
 * @param {string} offer
 * @returns {Promise<{ name: string, content: Blob } | undefined>}
 */
export async function fetchFile(offer) {
  const [stop, words, bar] = [new AbortController(), h("span"), h("progress", { "aria-label": "Progress" })];
  const close = button("Cancel", () => (stop.abort(), notice.remove()));
  const notice = h("div", { class: "notice making row", role: "status" }, words, bar, close);
  const say = (/** @type {string} */ text) => {
    words.textContent = text;
    if (!notice.isConnected) document.querySelector("[data-testid=stMain]")?.append(notice);
  };
  const request = { method: "POST", body: JSON.stringify({ ...unheard(), offer }), signal: stop.signal };
  const made = await fetch(new URL("../../save", import.meta.url), request)
    .then((answer) => read(answer, (news) => ((bar.value = news.share), say(news.words))))
    .catch(() => ({ error: LOST }));
  if (!made.error || stop.signal.aborted) notice.remove();
  else {
    bar.remove();
    close.textContent = "OK";
    say(made.error);
  }
  return made.error ? undefined : made;
}
