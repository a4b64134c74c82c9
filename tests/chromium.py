"""Headless Chromium, driven by the DevTools protocol over a pair of pipes."""

import base64
import json
import os
import select
import shutil
import subprocess
from contextlib import contextmanager

import pytest

_FLAGS = (
    *("--headless", "--no-sandbox", "--remote-debugging-pipe", "--disable-dev-shm-usage"),
    *("--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--hide-scrollbars"),
    # The browser makes no requests of its own, and could find no host.
    *("--disable-background-networking", "--disable-component-update", "--no-first-run"),
    *("--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"),
    "--disable-features=IsolateSandboxedIframes",  # so that a tab hears of its frames' errors
)
_PATIENCE_SECONDS = 120
_PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


class Browser:
    """Chromium reads commands from its file descriptor 3, and answers on 4."""

    def __init__(self, process):
        self._process, self._unread, self._sent = process, bytearray(), 0
        self.events = []

    def _receive(self):
        while (end := self._unread.find(0)) < 0:
            ready, _, _ = select.select([self._process.stdout], [], [], _PATIENCE_SECONDS)
            assert ready, "Chromium does not answer"
            chunk = os.read(ready[0].fileno(), 1 << 20)
            assert chunk, "Chromium has stopped"
            self._unread += chunk
        message = json.loads(self._unread[:end])
        del self._unread[: end + 1]
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method, session=None, **params):
        self._sent += 1
        command = {"id": self._sent, "method": method, "params": params}
        command |= {"sessionId": session} if session else {}
        self._process.stdin.write(json.dumps(command).encode() + b"\0")
        self._process.stdin.flush()
        while (message := self._receive()).get("id") != self._sent:
            pass
        assert "error" not in message, message
        return message["result"]

    def wait_for(self, method, session):
        while (method, session) not in ((e["method"], e.get("sessionId")) for e in self.events):
            self._receive()

    @contextmanager
    def open(self, path, width=1000, height=640, *, phone=False, before=""):
        """A tab that has loaded a file. The script `before` runs ahead of the file's own."""
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        tab = Tab(self, target)
        try:
            size = {"width": width, "height": height, "deviceScaleFactor": 2 if phone else 1}
            tab.call("Emulation.setDeviceMetricsOverride", **size, mobile=phone)
            tab.call("Emulation.setTouchEmulationEnabled", enabled=phone)
            tab.call("Page.addScriptToEvaluateOnNewDocument", source=before)
            self.events.clear()
            tab.call("Page.navigate", url=path.as_uri())
            self.wait_for("Page.loadEventFired", tab.session)
            yield tab
        finally:
            self.call("Target.closeTarget", targetId=target)


class Tab:
    def __init__(self, browser, target):
        self._browser = browser
        self.session = browser.call("Target.attachToTarget", targetId=target, flatten=True)[
            "sessionId"
        ]
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def call(self, method, **params):
        return self._browser.call(method, self.session, **params)

    def run(self, script):
        """The value of some JavaScript, which may `await`."""
        answer = self.call("Runtime.evaluate", expression=script, replMode=True, returnByValue=True)
        assert "exceptionDetails" not in answer, answer["exceptionDetails"]
        return answer["result"].get("value")

    def paint(self):
        self.run(f"await {_PAINTED}")

    def _events(self, method):
        mine = (each for each in self._browser.events if each.get("sessionId") == self.session)
        return [each["params"] for each in mine if each["method"] == method]

    def errors(self):
        """All that the console shows in red, and WebGL's complaints, which it shows in yellow."""
        self.paint()
        logged = [each["entry"] for each in self._events("Log.entryAdded")]
        return [
            *self._events("Runtime.exceptionThrown"),
            *(each for each in self._events("Runtime.consoleAPICalled") if each["type"] == "error"),
            *(each for each in logged if each["level"] == "error" or "INVALID" in each["text"]),
        ]

    def requests(self):
        return [each["request"]["url"] for each in self._events("Network.requestWillBeSent")]

    def text(self, selector):
        return self.run(f"document.querySelector({json.dumps(selector)}).innerText")

    def box(self, selector):
        """An element's x, y, width and height."""
        found = f"document.querySelector({json.dumps(selector)}).getBoundingClientRect()"
        return self.run(f"(({{x, y, width, height}}) => [x, y, width, height])({found})")

    def drag(self, *points, shift=False):
        """Press the mouse at the first point, and release it at the last. One point is a click."""
        kinds = ["mousePressed", *["mouseMoved"] * (len(points) - 1), "mouseReleased"]
        button = {"button": "left", "buttons": 1, "clickCount": 1, "modifiers": 8 * shift}
        for kind, (x, y) in zip(kinds, [*points, points[-1]], strict=True):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, **button)
        self.paint()

    def click(self, selector):
        x, y, width, height = self.box(selector)
        self.drag((x + width / 2, y + height / 2))

    def touch(self, *moments):
        """Each moment is a list of the fingers' points. They lift after the last."""
        kinds = ["touchStart", *["touchMove"] * (len(moments) - 1), "touchEnd"]
        for kind, fingers in zip(kinds, [*moments, []], strict=True):
            points = [{"x": x, "y": y, "id": index} for index, (x, y) in enumerate(fingers)]
            self.call("Input.dispatchTouchEvent", type=kind, touchPoints=points)
        self.paint()

    def press(self, *keys):
        for key in keys:
            for kind in ("keyDown", "keyUp"):
                self.call("Input.dispatchKeyEvent", type=kind, key=key)
        self.paint()

    def screenshot(self):
        """The bytes of a PNG."""
        self.paint()
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])


@contextmanager
def launch(profile):
    """A `Browser`. Without Chromium the test is skipped, unless $LGROW_REQUIRE_CHROMIUM is set."""
    program = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
    if not program or os.name != "posix":
        stop = pytest.fail if os.environ.get("LGROW_REQUIRE_CHROMIUM") else pytest.skip
        stop("needs `chromium` on the PATH, on Linux or macOS")
    redirect = ["sh", "-c", 'exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1']
    command = [*redirect, program, *_FLAGS, f"--user-data-dir={profile}", "about:blank"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield Browser(process)
        finally:
            process.terminate()
