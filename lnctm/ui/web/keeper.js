// Last on every page: keeps the work, and shows its link in the address bar.
import { setAddress } from "./address.js";
import { restored, turnTo } from "./channel.js";
import { toolbar } from "./shell.js";
import { keepEntries, keepInTab } from "./storage.js";

let keep = () => {};
addEventListener("connected", () => keep()); // this module can arrive before shell.js has run

/** @param {Mount<Heard & { link: string | null, report: boolean, kept: unknown, entries: Entry[] }>} mount */
export default function ({ data }) {
  turnTo(data.page);
  toolbar.complete(data.link, data.report);
  keep = () => {
    if (!restored(data)) return;
    keepInTab(data.kept);
    keepEntries(data.entries);
    setAddress(data.page, data.link?.split("?")[1] ?? "");
  };
  keep();
}
