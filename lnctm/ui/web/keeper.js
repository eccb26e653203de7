// Last on every page: keeps the work, and shows its link in the address bar.
import { setAddress } from "./address.js";
import { acknowledge, turnTo } from "./channel.js";
import { toolbar } from "./shell.js";
import { keepEntries, keepInTab } from "./storage.js";

/** @param {Mount<Heard & { link: string | null, report: boolean, kept: unknown, entries: Entry[] }>} mount */
export default function ({ data }) {
  turnTo(data.page);
  toolbar.complete(data.link, data.report);
  // Until the server has heard what this tab kept, its workspace must not take the place of that.
  if (!acknowledge(data)) return;
  keepInTab(data.kept);
  keepEntries(data.entries);
  setAddress(data.page, data.link?.split("?")[1] ?? "");
}
