// Last on every page: stores the workspace in the browser, and shows its link in the address bar.
import { setAddress } from "../common/address.js";
import { isRestored } from "../common/events.js";
import { toolbar } from "./shell.js";
import { storeEntries, storeInTab } from "./storage.js";

let store = () => {};
addEventListener("connected", () => store()); // this module can be called before shell.js

/** @param {Mount<RunState & { link: string | null, report: boolean, stored: unknown, entries: Entry[] }>} mount */
export default function ({ data }) {
  toolbar.complete(data.link, data.report);
  store = () => {
    if (!isRestored(data)) return;
    storeInTab(data.stored);
    storeEntries(data.entries);
    setAddress(data.page, data.link?.split("?")[1] ?? "");
  };
  store();
}
