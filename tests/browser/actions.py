"""What a user does in the browser."""

from playwright.sync_api import expect

from benchmarks.driver import settle


def click(page, name, role="button"):
    page.get_by_role(role, name=name).locator("visible=true").first.click()
    settle(page)


def choose(page, name):
    page.locator("[data-testid=stButtonGroup] button", has_text=name).first.click()
    settle(page)


def cell(page, row, column, grid=0):
    return page.locator(".grid").nth(grid).locator(f"input[data-row='{row}'][data-column='{column}']")


def type_in_cell(page, row, column, typed, grid=0):
    cell(page, row, column, grid).fill(typed)
    page.keyboard.press("Enter")
    settle(page)


def downloaded(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path().read_bytes()


def lesson(page, title):
    page.get_by_role("combobox", name="Lesson").click()
    page.get_by_role("option", name=title).click()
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
    link = page.get_by_label("Link", exact=True).input_value()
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
