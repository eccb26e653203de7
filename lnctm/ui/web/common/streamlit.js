// All that our modules assume of Streamlit's own page. Each has a fallback, should a release of Streamlit change it.

/** The element that holds the page's content, for notices. */
export const mainArea = () => document.querySelector("[data-testid=stMainBlockContainer]") ?? document.body;

/** @param {EventTarget | null} target @returns the file input of the uploader that it is part of, if any */
export const uploaderAt = (target) =>
  /** @type {HTMLInputElement | null | undefined} */ (
    /** @type {Element} */ (target).closest?.("[data-testid=stFileUploader]")?.querySelector("input[type=file]")
  );

/** @param {() => void} connected Called whenever Streamlit's connection to the server comes back. */
export function onReconnect(connected) {
  new MutationObserver(([{ target }]) => {
    if (/** @type {HTMLElement} */ (target).dataset.testConnectionState === "CONNECTED") connected();
  }).observe(document.body, { subtree: true, attributeFilter: ["data-test-connection-state"] });
}
