"""Runs `dormouse review` and drives its page in headless Chromium, for the benchmark and the tests.

Chromium speaks its DevTools protocol over a pair of pipes, so nothing else need be installed.
"""

import base64
import contextlib
import json
import os
import select
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

PATIENCE_SECONDS = 60
MODIFIERS = {"Alt": 1, "Ctrl": 2, "Shift": 8}
KEY_CODES = {"Enter": 13, "Escape": 27}  # of the keys that the browser itself acts on
CHROMIUM_FLAGS = (
    "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run"
    " --disable-background-networking --disable-component-update --disable-sync"
    " --no-proxy-server --disable-dev-shm-usage"
).split()


class Server:
    """A running `dormouse review`."""

    def __init__(self, command: Sequence[str | Path], env: Mapping[str, str] | None = None):
        self._log = tempfile.TemporaryFile("a+")
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=self._log, text=True, env=env
        )
        assert self.process.stdout
        with self.process.stdout as output:
            self.address = output.readline().strip()
        if not self.address:
            raise RuntimeError(f"the server ended with status {self.process.wait()}:\n{self.log()}")

    def log(self) -> str:
        self._log.seek(0)
        return self._log.read()

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self._log.close()


def chromium() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


class Browser:
    def __init__(self) -> None:
        program = chromium() or "chromium"
        self._profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        flags = [*CHROMIUM_FLAGS, f"--user-data-dir={self._profile.name}"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []
        # Chromium reads commands from descriptor 3 and answers on 4.
        self._process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", program, *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            start_new_session=True,
        )
        self._received = b""
        self._calls = 0
        self.errors: list[str] = []  # uncaught exceptions and breaches of the security policy

    def call(self, method: str, session: str | None = None, **parameters: Any) -> Any:
        self._calls += 1
        message = {"id": self._calls, "method": method, "params": parameters}
        message |= {"sessionId": session} if session else {}
        assert self._process.stdin
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self._receive()).get("id") != self._calls:
            event = answer.get("params", {})
            if "exceptionDetails" in event or event.get("entry", {}).get("source") == "security":
                self.errors.append(json.dumps(event))
        if "error" in answer:
            raise RuntimeError(f"{method}: {answer['error']}")
        return answer["result"]

    def _receive(self) -> Any:
        assert self._process.stdout
        while b"\0" not in self._received:
            ready, _, _ = select.select([self._process.stdout], [], [], PATIENCE_SECONDS)
            if not ready or not (more := self._process.stdout.read(1 << 20)):
                raise RuntimeError("Chromium does not answer. Is it installed?")
            self._received += more
        text, _, self._received = self._received.partition(b"\0")
        return json.loads(text)

    def close(self) -> None:
        with self._process:
            os.killpg(self._process.pid, signal.SIGKILL)
        self._profile.cleanup()


class Page:
    """A window of the browser."""

    def __init__(self, browser: Browser, width: int = 1366, height: int = 680):
        self._browser = browser
        target = browser.call("Target.createTarget", url="about:blank", newWindow=True)
        self._target = target["targetId"]
        self._session = browser.call("Target.attachToTarget", flatten=True, **target)["sessionId"]
        self.call("Runtime.enable")
        self.call("Log.enable")
        self.resize(width, height)

    def call(self, method: str, **parameters: Any) -> Any:
        return self._browser.call(method, self._session, **parameters)

    def resize(self, width: int, height: int, scale: float = 1) -> None:
        size = {"width": width, "height": height, "deviceScaleFactor": scale}
        self.call("Emulation.setDeviceMetricsOverride", mobile=False, **size)

    def evaluate(self, script: str) -> Any:
        answer = self.call(
            "Runtime.evaluate", expression=script, awaitPromise=True, returnByValue=True
        )
        if "exceptionDetails" in answer:
            raise RuntimeError(f"{script}: {answer['exceptionDetails']}")
        return answer["result"].get("value")

    def wait_until(self, condition: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self.evaluate(f"Boolean({condition})"):
            if time.monotonic() > deadline:
                shown = self.evaluate("document.body.innerText")
                raise TimeoutError(f"{condition}\n{self._browser.errors}\nThe page says: {shown}")
            time.sleep(0.01)

    def wait_until_drawn(self) -> None:
        self.wait_until("document.body?.getAttribute('aria-busy') === 'false'")

    def wait_for_text(self, element: str, text: str) -> None:
        self.wait_until_drawn()
        self.wait_until(f"document.getElementById('{element}').innerText.includes({text!r})")

    def text(self, element: str) -> str:
        self.wait_until_drawn()
        return str(self.evaluate(f"document.getElementById('{element}').innerText"))

    def open(self, address: str) -> None:
        self.evaluate("window.replaced = true")
        self.call("Page.navigate", url=address)
        self.wait_until("!window.replaced")
        self.wait_until_drawn()

    def press(self, keys: str) -> None:
        """Keys by their names in the DOM, such as "w w Shift+ArrowRight Space Ctrl+z"."""
        for chord in keys.split():
            *held, key = [chord] if chord == "+" else chord.split("+")
            event: dict[str, Any] = {
                "key": " " if key == "Space" else key,
                "modifiers": sum(MODIFIERS[name] for name in held),
                "windowsVirtualKeyCode": KEY_CODES.get(key, 0),
            }
            text = "\r" if key == "Enter" else event["key"] if len(event["key"]) == 1 else ""
            self.call("Input.dispatchKeyEvent", type="keyDown", text=text, **event)
            self.call("Input.dispatchKeyEvent", type="keyUp", **event)

    def go_to(self, place: str | int) -> None:
        self.press(" ".join(["g", *str(place), "Enter"]))

    def screenshot(self, path: Path) -> None:
        self.wait_until_drawn()
        path.write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))

    def close(self) -> None:
        self._browser.call("Target.closeTarget", targetId=self._target)


@contextlib.contextmanager
def blank_page(width: int, height: int) -> Iterator[Page]:
    with contextlib.closing(Browser()) as browser:
        yield Page(browser, width, height)
