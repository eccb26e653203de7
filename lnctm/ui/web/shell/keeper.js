// Last on every page: keeps the work, and shows its link in the address bar.
import { setAddress } from "../common/address.js";
import { restored } from "../common/events.js";
import { live } from "../common/previews.js";
import { toolbar } from "./shell.js";
import { keepEntries, keepInTab } from "./storage.js";

let keep = () => {};
addEventListener("connected", () => keep()); // this module can arrive before shell.js has run

/** @typedef {Live & { link: string | null, report: boolean, kept: unknown, entries: Entry[] }} Kept */

export default live((/** @type {Mount<Kept>} */ { data }) => {
  toolbar.complete(data.link, data.report);
  keep = () => {
    if (!restored(data)) return;
    keepInTab(data.kept);
    keepEntries(data.entries);
    setAddress(data.page, data.link?.split("?")[1] ?? "");
  };
  keep();
});
