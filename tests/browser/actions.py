"""What a user does in the browser."""

from playwright.sync_api import expect

from benchmarks.driver import settle


def click(page, name, role="button"):
    page.get_by_role(role, name=name).locator("visible=true").first.click()
    settle(page)


def choose(page, name):
    page.locator("[data-testid=stButtonGroup] button", has_text=name).first.click()
    settle(page)


def type_in_cell(page, row, column, typed, grid=0):
    """The grid is a canvas, so reach the cell with the arrow keys from its first one."""
    canvas = page.locator("[data-testid=stDataFrame]").nth(grid)
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    page.mouse.click(box["x"] + 20, box["y"] + 50)
    page.wait_for_timeout(150)
    for key in ["ArrowDown"] * row + ["ArrowRight"] * column + ["Enter"]:
        page.keyboard.press(key, delay=40)
    page.locator("#portal textarea, #portal input").fill(typed)
    page.wait_for_timeout(100)
    page.keyboard.press("Enter")
    settle(page)


def upload(page, name, data):
    click(page, "File")
    page.locator("[data-testid=stPopoverBody] input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": data}
    )
    page.wait_for_timeout(500)
    settle(page)


def share_link(page):
    click(page, "Share")
    link = page.locator("[data-testid=stPopoverBody] code").inner_text()
    page.keyboard.press("Escape")
    return link


def go_to(page, menu, title):
    page.get_by_test_id("stHeader").get_by_text(menu, exact=True).locator("visible=true").first.click()
    page.get_by_role("menuitem", name=title, exact=True).click()
    settle(page)


def shows(page, words):
    expect(page.get_by_test_id("stMain")).to_contain_text(words, use_inner_text=False)


def heatmap_values(page):
    """The first heatmap as `[distance][time]`, as Plotly holds it."""
    return page.evaluate(
        """() => document.querySelector('.st-key-heatmap .js-plotly-plot')._fullData[0].z.map(row => Array.from(row))"""
    )
