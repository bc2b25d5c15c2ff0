"""dormouse's warnings as Python's."""

import inspect
import json
import warnings
from collections.abc import Sequence


class DormouseWarning(UserWarning):
    """Something that may make a result wrong.

    `code` is stable, and the manual's list of warnings explains each. `recording` is None if the
    warning is about no single one. `epochs` has the ranges of epochs that it concerns, if any.
    """

    def __init__(
        self, code: str, message: str, recording: str | None = None, epochs: Sequence[range] = ()
    ) -> None:
        super().__init__(code, message, recording, tuple(epochs))
        self.code, self.message, self.recording = code, message, recording
        self.epochs = tuple(epochs)

    def __str__(self) -> str:
        return f"{self.message} [{self.code}]"


def warnings_from(text: str) -> list[DormouseWarning]:
    return [
        DormouseWarning(
            entry["code"],
            entry["message"],
            entry["recording"],
            [range(first, first + length) for first, length in entry["epochs"]],
        )
        for entry in json.loads(text)
    ]


def raise_warnings(found: list[DormouseWarning]) -> None:
    """Raises each at the user's line. It shows every time, as it may be about other data."""
    frame = inspect.currentframe()
    while frame and frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    file, line = (frame.f_code.co_filename, frame.f_lineno) if frame else ("", 0)
    module = frame.f_globals.get("__name__", "") if frame else ""
    for warning in found:
        warnings.warn_explicit(warning, DormouseWarning, file, line, module)
