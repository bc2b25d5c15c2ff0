"""Shows a call's notes, and its progress in a terminal or a notebook."""

import sys
import time

Step = tuple[str, float] | None  # A label, and the fraction that is done.
BAR_WIDTH = 20
SECONDS_BEFORE_BAR = 0.5


class Progress:
    def __init__(self, quiet: bool) -> None:
        in_notebook = "ipykernel" in sys.modules
        self.stream = sys.stdout if in_notebook else sys.stderr
        self.is_quiet = quiet or self.stream is None
        self.has_bar = not self.is_quiet and (in_notebook or self.stream.isatty())
        self.began = time.monotonic()
        self.bar = ""

    def show(self, notes: list[str], step: Step) -> None:
        if notes and not self.is_quiet:
            self.clear()
            print(*notes, sep="\n", file=self.stream, flush=True)
        if step is None:
            self.clear()
        elif self.has_bar and time.monotonic() - self.began >= SECONDS_BEFORE_BAR:
            label, done = step
            self._draw(f"[{'#' * round(done * BAR_WIDTH):<{BAR_WIDTH}}] {done:4.0%} {label}")

    def clear(self) -> None:
        if self.bar:
            print(f"\r{'':<{len(self.bar)}}\r", end="", file=self.stream, flush=True)
        self.bar = ""

    def _draw(self, bar: str) -> None:
        if bar != self.bar:
            print(f"\r{bar:<{len(self.bar)}}", end="", file=self.stream, flush=True)
        self.bar = bar
