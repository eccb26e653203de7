"""Chromium, Firefox and WebKit behind one small interface. None of them makes a request to the internet."""

import base64
import json
import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from websockets.sync.client import connect

from benchmarks import driver

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
MINI_BROWSER = next(Path("/usr/lib").glob("*/webkit*gtk-*/MiniBrowser"), None)
_TIMEOUT = 60  # seconds
_OFFLINE = {
    "network.dns.disabled": True,
    "app.update.disabledForTesting": True,
    "network.proxy.type": 0,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "nimbus.rollouts.enabled": False,
    "app.shield.optoutstudies.enabled": False,
    "browser.startup.page": 0,
    "browser.aboutwelcome.enabled": False,
    "app.normandy.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "toolkit.telemetry.enabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}


class Tab:
    """Each kind has `open`, `evaluate`, `screenshot` and `drag`. A drag through one point is a click."""

    def wait_for(self, expression):
        deadline = time.monotonic() + _TIMEOUT
        while not self.evaluate(f"Boolean({expression})"):
            assert time.monotonic() < deadline, f"never true: {expression}"
            time.sleep(0.05)

    def wait_for_paint(self):
        self.evaluate("window.painted = !requestAnimationFrame(() => requestAnimationFrame(() => (painted = true)))")
        self.wait_for("window.painted")


class PlaywrightTab(Tab):
    def __init__(self, browser):
        self.page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
        self.page.set_default_timeout(1000 * _TIMEOUT)

    def open(self, address):
        self.page.goto(address)

    def evaluate(self, expression):
        return self.page.evaluate(expression)

    def drag(self, *points):
        self.page.mouse.move(*points[0])
        self.page.mouse.down()
        for point in points[1:]:
            self.page.mouse.move(*point)
        self.page.mouse.up()

    def screenshot(self):
        return self.page.screenshot()


class BidiTab(Tab):
    """Speaks WebDriver BiDi to Firefox. Playwright needs its own build, and Debian has no geckodriver for Selenium."""

    def __init__(self, socket):
        self.socket = socket
        self._call("session.new", capabilities={})
        self.context = self._call("browsingContext.getTree")["contexts"][0]["context"]
        self._call("browsingContext.setViewport", context=self.context, viewport={"width": 1366, "height": 768})

    def _call(self, method, **params):
        self.socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        reply = json.loads(self.socket.recv(_TIMEOUT))
        assert reply["type"] == "success", reply
        return reply["result"]

    def open(self, address):
        self._call("browsingContext.navigate", context=self.context, url=address, wait="complete")

    def evaluate(self, expression):
        script = f"JSON.stringify(({expression}) ?? null)"
        reply = self._call("script.evaluate", expression=script, target={"context": self.context}, awaitPromise=False)
        assert reply["type"] == "success", reply
        return json.loads(reply["result"]["value"])

    def drag(self, *points):
        first, *rest = ({"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in points)
        steps = [first, {"type": "pointerDown", "button": 0}, *rest, {"type": "pointerUp", "button": 0}]
        mouse = {"type": "pointer", "id": "mouse", "actions": steps}
        self._call("input.performActions", context=self.context, actions=[mouse])

    def screenshot(self):
        return base64.b64decode(self._call("browsingContext.captureScreenshot", context=self.context)["data"])


class SeleniumTab(Tab):
    def __init__(self, browser):
        self.browser = browser
        browser.set_window_size(1366, 806)

    def open(self, address):
        self.browser.get(address)

    def evaluate(self, expression):
        return self.browser.execute_script(f"return ({expression})")

    def drag(self, *points):
        actions = ActionBuilder(self.browser, duration=50)
        actions.pointer_action.move_to_location(*map(round, points[0])).pointer_down()
        for point in points[1:]:
            actions.pointer_action.move_to_location(*map(round, point))
        actions.pointer_action.pointer_up()
        actions.perform()

    def screenshot(self):
        return self.browser.get_screenshot_as_png()


@contextmanager
def chromium(environment, browser):
    """`browser` is the other tests' Chromium. A second Playwright cannot start beside theirs."""
    with browser.browser_type.launch(env=environment, **driver.LAUNCH) as launched:
        yield PlaywrightTab(launched)


@contextmanager
def firefox(environment):
    if not FIREFOX:
        pytest.skip("no Firefox on PATH")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        preferences = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in _OFFLINE.items())
        Path(profile, "user.js").write_text("".join(preferences))
        command = [FIREFOX, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0"]
        environment = environment | {"MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}  # or it ignores the settings server above
        with _running(command, env=environment, stderr=subprocess.PIPE) as process:
            address = next(line.split()[-1] for line in process.stderr if "BiDi listening on" in line)
            with connect(f"{address}/session", proxy=None, max_size=None) as socket:
                yield BidiTab(socket)


@contextmanager
def _running(command, **options):
    with subprocess.Popen(command, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def webkit(environment):
    if not (MINI_BROWSER and shutil.which("WebKitWebDriver") and shutil.which("Xvfb")):
        pytest.skip("no WebKit; on Debian, install webkit2gtk-driver and xvfb")
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(MINI_BROWSER)
    options.add_argument("--automation")
    with _running(["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24"], stdout=subprocess.PIPE) as xvfb:
        display = f":{int(xvfb.stdout.readline())}"
        service = webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"), env=environment | {"DISPLAY": display})
        with webdriver.WebKitGTK(options, service) as browser:
            yield SeleniumTab(browser)


def without_math_fonts(folder):
    """Return environment variables under which a browser on Linux finds no math font."""
    rules = folder / "fonts.conf"
    rules.write_text(
        '<fontconfig><include ignore_missing="yes">/etc/fonts/fonts.conf</include>'
        "<selectfont><rejectfont><glob>*Math*</glob><glob>*math*</glob></rejectfont></selectfont></fontconfig>"
    )
    return os.environ | {"FONTCONFIG_FILE": str(rules)}
