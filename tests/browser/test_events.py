"""Steps and sliders that are answered without a run of the page, on a network that may fail or lag."""

import re

from playwright.sync_api import expect

from benchmarks.driver import settle, visit
from tests.browser.actions import choose, click, go_to, lesson, pull, shows, within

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


def test_a_slider_that_is_slow_to_arrive_is_not_applied_to_the_next_lesson(page, site):
    visit(page, f"{site}/corridor")
    page.route(SHORTCUT, lambda route: None)
    page.mouse.click(*within(page.locator(".slider input").first, 0.9, 0.5))
    lesson(page, "Lesson 3")
    expect(page.locator(".heading")).not_to_contain_text("Lane drop")
    expect(page.locator(".heading")).not_to_contain_text("edited")
    click(page, "Undo")
    expect(page.locator(".heading")).to_have_text("Lane drop and shock waveedited")


def test_a_typed_value_counts_though_the_page_is_left_before_it_arrives(page, site):
    visit(page, f"{site}/merge?preset=merge&selected=inputs.1")
    page.route(SHORTCUT, lambda route: None)
    page.get_by_role("textbox", name="Priority").fill("777")
    page.get_by_role("link", name="Next:").click(delay=60)
    shows(page, "The intersection")
    settle(page)
    page.go_back()
    expect(page.get_by_role("textbox", name="Priority")).to_have_value("777")


def test_back_finds_a_lesson_as_it_was_left_however_many_steps_came_between(page, site):
    visit(page, f"{site}/merge?preset=merge&selected=inputs.1")
    page.get_by_role("textbox", name="Priority").fill("777")
    page.keyboard.press("Enter")
    settle(page)
    go_to(page, "Links", "Cells")
    for step in range(1, 56):
        page.keyboard.press("ArrowRight")
        page.locator(f".why[data-step='{step}']").wait_for()
    expect(page).to_have_url(re.compile("step=55"))
    page.go_back()
    expect(page.locator(".heading")).to_contain_text("edited")
    expect(page.get_by_role("button", name="Practice")).to_be_visible()


def test_predicts_answers_are_hidden_while_a_drag_shows_another_step(page, site):
    visit(page, f"{site}/merge?predict=1&step=3")
    slider, answer = page.locator(".part-steps input[type=range]"), page.get_by_text("Your answer")
    expect(answer).to_be_visible()
    pull(page, within(slider, 0.27, 0.5), within(slider, 0, 0.5), release=False)
    shows(page, "Press Next")
    expect(answer).to_be_hidden()


def test_a_drag_thins_out_while_the_server_is_slow_and_ends_on_its_last_value(page, site):
    held = []
    visit(page, f"{site}/corridor")
    page.route(SHORTCUT, lambda route: held.append(route))
    slider = page.locator(".slider input").first
    pull(page, within(slider, 0.1, 0.5), within(slider, 0.99, 0.5), release=False)
    while not held:
        page.wait_for_timeout(50)
    first = held[0].request.post_data_json["list"]
    with page.expect_request(lambda request: request.url.endswith("/events") and request != held[0].request) as second:
        held[0].continue_()
    assert len(first) == 1
    assert [move["value"] for move in second.value.post_data_json["list"]] == [first[0]["value"], 6000]
