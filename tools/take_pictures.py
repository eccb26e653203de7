"""Retake the pictures in docs/ by using the app in Chromium: `make pictures`, or `make pictures ARGS=tour` for one."""

import io
import sys
from collections.abc import Callable

from PIL import Image
from playwright.sync_api import Locator, Page

from benchmarks.driver import ROOT, chromium, new_page, server, settle, visit
from tests.browser.actions import add, click, handle, lesson, middle, pull, under_file, within
from tests.browser.test_teaching import answer, pick

DOCS = ROOT / "docs"


def screen(page: Page) -> Image.Image:
    settle(page)
    page.wait_for_function(
        "[...document.querySelectorAll('.plot')].every(p => !p.clientWidth || p.querySelector('svg'))"
    )
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def few_colours(image: Image.Image, count: int = 256) -> Image.Image:
    return image.quantize(count, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)


def save(page: Page, name: str, height: int = 768) -> None:
    page.mouse.move(600, 5)  # so that nothing shows a tooltip
    image = screen(page)
    few_colours(image.crop((0, 0, image.width, height))).save(DOCS / f"{name}.png", optimize=True)


def click_the_heatmap(page: Page, across: float, down: float) -> None:
    page.mouse.click(*within(page.locator(".heatmap .nsewdrag"), across, down), delay=50)
    page.locator(".opening").wait_for()


def stepper(page: Page, site: str) -> None:
    visit(page, f"{site}/intersection-relaxed?step=5")
    save(page, "screenshot")


def merge(page: Page, site: str) -> None:
    visit(page, f"{site}/merge")
    for _ in range(4):
        click(page, "Next")
    save(page, "guide-merge")


def queue(page: Page, site: str) -> None:
    visit(page, f"{site}/corridor?preset=lane-drop")
    save(page, "guide-heatmap")
    click_the_heatmap(page, 0.4, 0.35)
    save(page, "guide-queue")


def road(page: Page, site: str) -> None:
    visit(page, site)
    under_file(page, "New corridor")
    pull(page, middle(page.get_by_role("button", name="Add: On-ramp")), within(page.locator(".road > svg"), 0.7, 0.4))
    add(page, "Rush hour")
    handle(page, "On-ramp").click()
    save(page, "guide-road")


def homework(page: Page, site: str) -> None:
    visit(page, f"{site}/assign")
    page.get_by_label("Title").first.fill("Week 3")
    page.get_by_label("Title").first.blur()
    settle(page)
    for title in ("The merge", "An incident"):
        pick(page, "Add one of our lessons", title)
    visit(page, page.get_by_label("Link", exact=True).locator("visible=true").input_value())
    page.get_by_label("Your name or student id").fill("Student 2041")
    click(page, "Start")
    click(page, "Go to question 1.1")
    answer(page, "1")
    click(page, "All questions")
    save(page, "guide-homework", 440)


class Recording:
    """The frames of a GIF, with a dot for the pointer, which a screenshot leaves out."""

    WIDTH = 960
    DOT = """addEventListener("pointermove", ({ x, y }) => {
        const dot = (window.dot ??= document.body.appendChild(document.createElement("div")));
        dot.style = `position: fixed; left: ${x - 11}px; top: ${y - 11}px; width: 22px; height: 22px; z-index: 9999999;
            border: 2px solid white; border-radius: 50%; background: #000a; pointer-events: none`;
    }, true)"""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.frames: list[Image.Image] = []
        self.durations: list[int] = []
        page.add_init_script(self.DOT)

    def hold(self, milliseconds: int) -> None:
        image = screen(self.page)
        size = self.WIDTH, image.height * self.WIDTH // image.width
        self.frames.append(image.resize(size, Image.Resampling.LANCZOS))
        self.durations.append(milliseconds)

    def drag(self, begin: tuple[float, float], right: float, down: float, moves: int) -> None:
        self.page.mouse.move(*begin)
        self.hold(1400)
        self.page.mouse.down()
        for k in range(1, moves + 1):
            self.page.mouse.move(begin[0] + right * k / moves, begin[1] + down * k / moves)
            self.hold(2000 if k == moves else 500)
        self.page.mouse.up()
        settle(self.page)

    def save(self, name: str) -> None:
        """All frames share one palette, so that the file holds only what changes from each to the next."""
        height = self.frames[0].height
        strip = Image.new("RGB", (self.WIDTH, height * len(self.frames)))
        for k, frame in enumerate(self.frames):
            strip.paste(frame, (0, k * height))
        strip = few_colours(strip, 96)
        first, *rest = (strip.crop((0, top, self.WIDTH, top + height)) for top in range(0, strip.height, height))
        first.save(DOCS / name, save_all=True, append_images=rest, duration=self.durations, loop=0, optimize=True)


def thumb(slider: Locator) -> tuple[float, float]:
    return within(slider, slider.evaluate("s => 0.03 + 0.94 * (s.value - s.min) / (s.max - s.min)"), 0.5)


def tour(page: Page, site: str) -> None:
    recording = Recording(page)
    visit(page, f"{site}/corridor?preset=incident")
    slider = handle(page, "Cleared at")
    recording.drag(thumb(slider), within(slider, 0.5, 0)[0] - within(slider, 0.25, 0)[0], 0, moves=2)
    click_the_heatmap(page, 0.25, 0.25)
    recording.hold(2500)
    click(page, "Cells at its head")
    click(page, "Next")
    for _ in range(3):
        click(page, "Next")
        recording.hold(1500)
    lesson(page, "Merge")
    recording.drag(middle(handle(page, "Supply of 4")), 0, -45, moves=3)
    recording.save("tour.gif")


TAKES: dict[str, Callable[[Page, str], None]] = {
    take.__name__: take for take in (stepper, merge, queue, road, homework, tour)
}

if __name__ == "__main__":
    with server() as (address, _), chromium() as browser:
        for wanted in sys.argv[1:] or TAKES:
            tab = new_page(browser)
            TAKES[wanted](tab, address)
            tab.context.close()
