"""Times in Chromium: from a key press to the repaint, and from starting the server to the first picture."""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence

from playwright.sync_api import Browser, Page

from benchmarks import driver
from benchmarks.timing import Row

_BARE = (sys.executable, "-m", "streamlit", "run", "benchmarks/bare_app.py", "--server.address=127.0.0.1")
_QUIET = ("--logger.level=error", "--browser.gatherUsageStats=false", "--logger.hideWelcomeMessage=true")
_STEP = "document.querySelector('.why')?.dataset.step"
_HEATMAP = "document.querySelector('.st-key-heatmap .hm image')?.getAttribute('href')"

# From the key going down until `probe` has changed, the script has ended and the next frame is drawn.
_WATCH = """probe => {
    const read = new Function(`return ${probe}`), before = read();
    window.repaint = new Promise((done, fail) => addEventListener('keydown', event => {
        setTimeout(() => fail(`${probe} did not change`), 20000);
        const look = () => {
            const ended = document.querySelector('[data-test-script-state=notRunning]');
            const changed = read() && read() !== before && ended;
            requestAnimationFrame(changed ? () => done(performance.now() - event.timeStamp) : look);
        };
        look();
    }, { once: true, capture: true }));
}"""


def _repaints(page: Page, probe: str, count: int) -> float:
    """The median milliseconds over `count` presses of the right arrow."""
    times = []
    for _ in range(count):
        page.evaluate(_WATCH, probe)
        page.keyboard.press("ArrowRight")
        times.append(page.evaluate("window.repaint"))
        driver.settle(page)
    return float(statistics.median(times))


def _start(
    browser: Browser, command: Sequence[str], path: str, mark: str, probe: str, cache: str
) -> tuple[float, float]:
    """Seconds from launch until `mark` is on screen, and then the milliseconds of a key press."""
    page, began = driver.new_page(browser), time.perf_counter()
    with driver.server(command, NUMBA_CACHE_DIR=cache) as (address, _):
        page.goto(address + path)
        page.locator(mark).first.wait_for()
        seconds = time.perf_counter() - began
        driver.settle(page)
        press = _repaints(page, probe, 10) if probe else 0.0
        if path == "/merge":  # let the compiler finish, so that the cache is full for the next start
            driver.visit(page, f"{address}/corridor")
    page.context.close()
    return seconds, press


def measure() -> Iterator[Row]:
    with driver.chromium() as browser, tempfile.TemporaryDirectory() as cache:
        bare_start, bare_press = _start(browser, (*_BARE, *_QUIET), "/", ".why", _STEP, cache)
        bare = f"a bare Streamlit app {bare_start:.1f} s"
        cold, press = _start(browser, driver.APP, "/merge", ".junction", _STEP, cache)
        result = f"{cold:.1f} s; a step while compiling {press:.0f} ms"
        yield Row(
            "Start to the first example, empty cache", result, bare, "under 5 s, and usable", cold < 5 and press < 500
        )
        warm, _ = _start(browser, driver.APP, "/corridor", ".st-key-heatmap .hm image", "", cache)
        yield Row("A later start to the first heatmap", f"{warm:.1f} s", bare, "under 6 s", warm < 6)

        bare = f"a bare Streamlit button {bare_press:.0f} ms"
        with driver.server(NUMBA_CACHE_DIR=cache) as (address, _):
            page = driver.new_page(browser)
            driver.visit(page, f"{address}/intersection-relaxed")
            step = _repaints(page, _STEP, 25)
            yield Row("A step of the relaxed 4 × 4", f"{step:.0f} ms", bare, "250 ms", step <= 250)
            for query, name in (("", ""), ("&tab=This+place", ", with a cell's plots open")):
                page = driver.new_page(browser)
                driver.visit(page, f"{address}/corridor?preset=hov-gated{query}")
                page.locator(".st-key-heatmap .hm image").first.wait_for()
                # Another slider each time, so that no result is in the cache.
                page.get_by_role("slider", name="Share of carpools" if query else "Rush demand").focus()
                slide = _repaints(page, _HEATMAP, 11)
                yield Row(f"A slider of hov-gated, 4 hours{name}", f"{slide:.0f} ms", bare, "600 ms", slide <= 600)
                page.context.close()
