"""The review page in headless Chromium, which draws without a GPU on the server's own two CPUs."""

import statistics
import time
from contextlib import closing
from pathlib import Path

import inputs
import ssann
from harness import FOLDER, Figure, dormouse, environment, run
from review_driver import Page, Server, blank_page
from scoring import score_command

KEYS = "w w n n n ArrowRight r ArrowRight Space z y Shift+ArrowRight w l ArrowUp ArrowDown".split()
KEY_SECONDS = 0.125  # a fast scorer's pace

# A task posted from a frame's callback runs once that frame is painted.
TIME_KEYS = """
window.delays = [];
addEventListener('keydown', ({ timeStamp }) => requestAnimationFrame(() => {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => delays.push(performance.now() - timeStamp);
  port2.postMessage(0);
}));
"""


def key_milliseconds(page: Page) -> list[float]:
    """From each key's event to the end of the painting that shows its effect."""
    page.evaluate(TIME_KEYS)
    for key in KEYS * 6:
        page.press(key)
        time.sleep(KEY_SECONDS)
    page.wait_until(f"delays.length === {len(KEYS) * 6}")
    return [float(delay) for delay in page.evaluate("delays")]


def seconds_until_saved(page: Page, key: str) -> float:
    page.wait_for_text("saved", "Saved")
    start = time.perf_counter()
    page.press(key)
    page.wait_for_text("saved", "Saved")
    return time.perf_counter() - start


def review(
    name: str, recording: Path, seconds: float, milliseconds: float, megabytes: float
) -> list[Figure]:
    """Opens a model's output for `recording`, corrects it, and scores it again."""
    model, labels = ssann.model(), FOLDER / "review.tsv"
    run(score_command(recording, model, labels, "--labels", inputs.some_labels()))
    second = inputs.day().with_suffix(".tsv")
    command = dormouse("review", recording, "--labels", labels, "--model", model)
    with blank_page(1920, 1000) as page:
        time.sleep(2)  # a user's browser has finished starting
        start = time.perf_counter()
        with closing(Server([*command, "--compare", second], environment())) as server:
            page.open(server.address)
            on_screen = time.perf_counter() - start
            delays = key_milliseconds(page)
            slow = statistics.quantiles(delays, n=20)[-1]
            saving = seconds_until_saved(page, "a")
            scoring = seconds_until_saved(page, "m")
            page.wait_for_text("message", "Scored")
            peak = server.peak_megabytes()
    return [
        Figure(f"{name}: on screen", on_screen, "s", at_most=seconds),
        Figure(f"{name}: key drawn, median", statistics.median(delays), "ms"),
        Figure(f"{name}: key drawn, 95th centile", slow, "ms", at_most=milliseconds),
        Figure(f"{name}: key drawn, slowest", max(delays), "ms"),
        Figure(f"{name}: edit shown as saved", saving, "s"),
        Figure(f"{name}: scoring", scoring, "s"),
        Figure(f"{name}: server's peak memory", peak, "MB", at_most=megabytes),
    ]


def measure() -> list[Figure]:
    figures = review("24 h", inputs.day(), seconds=3, milliseconds=50, megabytes=400)
    with inputs.repeated(inputs.day(), 10) as recording:
        return figures + review("ten days", recording, seconds=10, milliseconds=100, megabytes=1000)
