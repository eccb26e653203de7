// What Streamlit cannot do from Python: keep the user's work in this tab, drop a link's query from the address without
// adding to the history, and hear a click on a heatmap.
const KEY = "lnctm.work.1";

function keep({ session, restored, work }, setTriggerValue) {
  try {
    const stored = JSON.parse(sessionStorage.getItem(KEY));
    if (stored && stored.session !== session && !restored) {
      setTriggerValue("found", stored.work);
    } else {
      sessionStorage.setItem(KEY, JSON.stringify({ session, work }));
    }
  } catch (error) {
    console.warn("lnctm cannot keep your work in this tab", error);
  }
}

export default function ({ data, setTriggerValue }) {
  keep(data, setTriggerValue);
  if (data.link && location.search) history.replaceState(history.state, "", location.pathname);

  // Plots come and go, so each is wired when the pointer first reaches it.
  const wire = (event) => {
    const plot = event.target.closest?.(".st-key-heatmap .js-plotly-plot");
    if (!plot?.on) return;
    if (plot.lnctmClick) plot.removeListener("plotly_click", plot.lnctmClick);
    plot.lnctmClick = ({ points: [point] }) => {
      if (point.data.type === "heatmap" && point.data.meta) {
        setTriggerValue("clicked", { time: point.x, distance: point.y, panel: point.data.meta.panel });
      }
    };
    plot.on("plotly_click", plot.lnctmClick);
  };
  document.addEventListener("pointerdown", wire, true);
  return () => document.removeEventListener("pointerdown", wire, true);
}
