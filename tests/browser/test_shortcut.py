"""Steps and sliders that are answered without a run of the page, on a network that may fail or lag."""

from playwright.sync_api import expect

from benchmarks.driver import settle, visit
from tests.browser.actions import choose, click, shows

SHORTCUT = "**/_lnctm/events"


def test_steps_need_no_run_and_survive_a_reload(page, site):
    frames = []
    page.on("websocket", lambda line: line.on("framesent", lambda frame: frames.append(frame)))
    visit(page, f"{site}/merge")
    frames.clear()
    for _ in range(3):
        click(page, "Next")
    assert not frames
    expect(page.locator(".formula")).to_contain_text("333.3")
    page.reload()
    expect(page.locator(".why")).to_have_attribute("data-step", "3")


def test_without_the_shortcut_each_step_still_counts_once(page, site):
    visit(page, f"{site}/merge")
    page.route(SHORTCUT, lambda route: (route.fetch(), route.abort()))
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    expect(page.locator(".why")).to_have_attribute("data-step", "3")
    settle(page)
    expect(page.locator(".part-steps b")).to_contain_text("step 3 of")


def test_a_late_answer_does_not_undo_a_later_run(page, site):
    held = []
    visit(page, f"{site}/corridor")
    page.route(SHORTCUT, lambda route: held.append((route, route.fetch())))
    page.locator(".segments button", has_text="Speed").click()
    while not held:
        page.wait_for_timeout(50)
    choose(page, "km")
    shows(page, "veh-km")
    route, answer = held[0]
    assert "veh-mi" in answer.text()
    route.fulfill(response=answer)
    settle(page)
    shows(page, "veh-km")
