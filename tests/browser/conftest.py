import pytest
from playwright.sync_api import expect

from benchmarks import driver
from lnctm.simulation import engine

expect.set_options(timeout=40_000)


@pytest.fixture(scope="package")
def browser():
    """The simulator is compiled first, so that no page waits for that."""
    if not driver.CHROMIUM:
        pytest.skip("no Chromium on PATH; install it, or set LNCTM_CHROMIUM to its path")
    engine.prepare()
    with driver.chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def site(browser):
    with driver.server() as (address, _):
        yield address


@pytest.fixture
def page(browser):
    """A new tab, in which no exception may show and nothing may be fetched from elsewhere."""
    tab, faults = driver.new_page(browser), []
    # Plotly's Pause rejects the promise of its own Play, with no reason given.
    tab.on("pageerror", lambda error: str(error) == "undefined" or faults.append(str(error)))
    tab.on("request", lambda r: r.url.startswith(("http://127.0.0.1:", "data:", "blob:")) or faults.append(r.url))
    yield tab
    faults += tab.locator("[data-testid=stException]").all_inner_texts()
    tab.context.close()
    assert faults == []
