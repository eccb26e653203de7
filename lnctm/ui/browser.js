// What Streamlit cannot do from Python: keep the user's work in this tab, drop a link's query from the address without
// adding to the history, count quick key presses, and hear clicks and playback on plots.
const KEY = "lnctm.work.1";
const OWN_ARROWS = "input, textarea, canvas, [role=slider], [role=tab], [role=radio], [role=menu], [role=listbox], [role=option], .table";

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

// Streamlit merges clicks that come during a run, so the stepper is sent a running total of the presses instead.
function press(event, session, setStateValue) {
  const direction = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
  const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  if (!direction || modified || !document.querySelector(".st-key-steps") || event.target.closest?.(OWN_ARROWS)) return;
  event.preventDefault();
  const presses = (window.lnctmPresses ??= {});
  presses[session] = (presses[session] ?? 0) + direction;
  setStateValue("presses", { session, total: presses[session] });
}

// A control that was clicked with the mouse would keep the arrow keys to itself.
function release(event) {
  const control = event.target.closest?.(".st-key-steps :is(button, label), [role=tab], [data-testid=stButtonGroup]");
  if (control && document.querySelector(".st-key-steps")) setTimeout(() => document.activeElement?.blur());
}

function listen(plot, name, listener) {
  plot.lnctmListeners ??= {};
  if (plot.lnctmListeners[name]) plot.removeListener(name, plot.lnctmListeners[name]);
  plot.on(name, (plot.lnctmListeners[name] = listener));
}

// Plots come and go, so each is wired when the pointer goes down on it.
function wire(event, setTriggerValue) {
  const plot = event.target.closest?.(".js-plotly-plot");
  if (plot?.closest(".st-key-heatmap")) {
    listen(plot, "plotly_click", ({ points: [point] }) => {
      if (point.data.type === "heatmap") {
        setTriggerValue("pointed", { time: point.x, distance: point.y, panel: point.data.meta.panel });
      }
    });
  } else if (plot?.closest(".st-key-map")) {
    // Once the map has come to rest, its time is the chosen one.
    listen(plot, "plotly_sliderchange", ({ step }) => {
      clearTimeout(plot.lnctmRest);
      plot.lnctmRest = setTimeout(() => setTriggerValue("pointed", { clock: step.label }), 900);
    });
  }
}

export default function ({ data, setStateValue, setTriggerValue }) {
  keep(data, setTriggerValue);
  if (data.link && location.search) history.replaceState(history.state, "", location.pathname);

  window.lnctmListening?.abort();
  const options = { capture: true, signal: (window.lnctmListening = new AbortController()).signal };
  document.addEventListener("keydown", (event) => press(event, data.session, setStateValue), options);
  document.addEventListener("pointerup", release, options);
  document.addEventListener("pointerdown", (event) => wire(event, setTriggerValue), options);
}
