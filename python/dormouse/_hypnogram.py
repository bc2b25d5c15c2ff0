"""A stage for each epoch, and the forms that other programs take it in."""

import datetime
import math
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._calls import Answer, AnyPath, Call, Moment
from ._core import InputError, stage_colour
from ._runner import perform
from ._warnings import DormouseWarning, warnings_from

if TYPE_CHECKING:
    import matplotlib.axes
    import mne
    import pandas

MAX_NAME_LENGTH = 64
COLUMNS: dict[str, Any] = {
    "stages": f"U{MAX_NAME_LENGTH}",  # So that any name fits into a copy.
    "confidence": np.float32,
    "probabilities": np.float32,
    "manual": bool,
    "flagged": bool,
    "reasons": str,
}
PLOT_ORDER = ["Wake", "NREM", "PreREM", "REM"]  # From the top. Other stages follow.


@dataclass(frozen=True, eq=False, repr=False)
class Hypnogram:
    """A stage for each epoch, from the start of a recording.

    The arrays have an entry for each epoch and are read-only. One that does not apply is None.
    To make a hypnogram of your own, give the first two: `Hypnogram(["Wake", "NREM"], 4)`.

    Attributes:
        stages: Names such as "Wake", "NREM", "REM" and "Unscored".
        epoch_seconds: The length of an epoch.
        confidence: From 0 to 1, and NaN where the model could not read the epoch.
        probabilities: Epochs by `classes`.
        manual: True where a person gave the stage, if a model gave others.
        flagged: True for an artifact within its stage.
        reasons: Why the model left an epoch unscored, or "".
        start: When the first epoch begins, on the lab's clock, if that is known.
        warnings: What dormouse warned of in this recording.
    """

    stages: NDArray[np.str_]
    epoch_seconds: float
    confidence: NDArray[np.float32] | None = None
    probabilities: NDArray[np.float32] | None = None
    classes: tuple[str, ...] = ()
    manual: NDArray[np.bool_] | None = None
    flagged: NDArray[np.bool_] | None = None
    reasons: NDArray[np.str_] | None = None
    start: Moment | None = None
    recording: str = ""
    warnings: list[DormouseWarning] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not 0 < self.epoch_seconds < math.inf:
            raise InputError(f"epoch_seconds is {self.epoch_seconds}. Give a length, such as 4")
        if (self.probabilities is None) != (len(self.classes) == 0):
            raise InputError("probabilities and classes go together. Give both or neither")
        object.__setattr__(self, "stages", [stage_text(stage) for stage in self.stages])
        for name, kind in COLUMNS.items():
            if getattr(self, name) is None:
                continue
            column = np.array(getattr(self, name), dtype=kind)
            shape = (len(self), len(self.classes)) if name == "probabilities" else (len(self),)
            if column.shape != shape:
                raise InputError(f"{name} has the shape {column.shape}, but needs {shape}")
            column.flags.writeable = False
            object.__setattr__(self, name, column)

    def __len__(self) -> int:
        return len(self.stages)

    def __repr__(self) -> str:
        names, counts = np.unique(self.stages, return_counts=True)
        shares = ", ".join(f"{name} {count / len(self):.0%}" for name, count in zip(names, counts))
        return f"<Hypnogram of {len(self)} epochs of {self.epoch_seconds:g} s: {shares}>"

    @property
    def onsets(self) -> NDArray[np.float64]:
        """When each epoch begins, in seconds from the start of the recording."""
        return np.arange(len(self), dtype=np.float64) * self.epoch_seconds

    def to_dataframe(self) -> "pandas.DataFrame":
        """Gives a row for each epoch, with the columns of dormouse's own files. Needs pandas."""
        import pandas

        columns: dict[str, Any] = {
            "onset": self.onsets,
            "duration": float(self.epoch_seconds),
            "stage": self.stages,
            "confidence": self.confidence,
        }
        if self.probabilities is not None:
            columns |= {f"p_{name}": p for name, p in zip(self.classes, self.probabilities.T)}
        if self.manual is not None:
            columns["source"] = np.where(self.manual, "manual", "model")
        columns |= {"flagged": self.flagged, "reason": self.reasons}
        return pandas.DataFrame({name: c for name, c in columns.items() if c is not None})

    def to_annotations(self) -> "mne.Annotations":
        """Gives an annotation for each bout, for `raw.set_annotations`. Needs MNE."""
        import mne

        return mne.Annotations(*self._bouts())

    def plot(self, ax: "matplotlib.axes.Axes | None" = None) -> "matplotlib.axes.Axes":
        """Draws the stages over the hours, into `ax` or a new figure. Needs Matplotlib."""
        if ax is None:
            import matplotlib.pyplot

            ax = matplotlib.pyplot.figure(figsize=(10, 2.2), layout="constrained").add_subplot()
        onsets, durations, stages = self._bouts()
        present = set(stages.tolist())
        rows = [name for name in PLOT_ORDER if name in present] + sorted(present - set(PLOT_ORDER))
        for row, name in enumerate(rows):
            hours = np.column_stack([onsets, durations])[stages == name] / 3600
            ax.broken_barh(hours.tolist(), (row - 0.4, 0.8), facecolors=stage_colour(name))
        ax.set_yticks(range(len(rows)), rows, parse_math=False)
        ax.set_ylim(len(rows) - 0.5, -0.5)
        ax.set_xlim(0, len(self) * self.epoch_seconds / 3600)
        ax.set_xlabel("Hours from the start")
        return ax

    def save(self, path: AnyPath, *, format: str | None = None, force: bool = False) -> Path:
        """Writes BIDS events, or any `format` of `dormouse convert`. `force` replaces a file."""
        call = Call("save", start=self.start, hypnogram=self)
        answer = perform(call.take(out=path, format=format, force=force), quiet=True)
        return Path(os.fsdecode(answer["hypnograms"][0]["file"]))

    def _bouts(self) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.str_]]:
        firsts = np.flatnonzero(np.r_[len(self) > 0, self.stages[1:] != self.stages[:-1]])
        durations = np.diff(np.r_[firsts, len(self)]) * float(self.epoch_seconds)
        return self.onsets[firsts], durations, self.stages[firsts]


def stage_text(stage: Any) -> str:
    """Writes a stage's name or number. Every kind of missing value is Unscored."""
    text = str(stage)
    return "Unscored" if text in ("", "None", "nan", "<NA>") else text.removesuffix(".0")


def hypnogram_from(fields: Answer) -> Hypnogram:
    def floats(name: str) -> Any:
        return np.frombuffer(fields[name], np.float32) if fields[name] else None

    classes = tuple(fields["classes"])
    return Hypnogram(
        fields["stages"],
        fields["epoch_seconds"],
        confidence=floats("confidence"),
        probabilities=floats("probabilities").reshape(-1, len(classes)) if classes else None,
        classes=classes,
        manual=fields["manual"] or None,
        flagged=fields["flagged"] or None,
        reasons=fields["reasons"] or None,
        start=_moment(fields["date"], fields["clock_seconds"]),
        recording=fields["recording"],
        warnings=warnings_from(fields["warnings"]),
    )


def _moment(date: str, clock_seconds: float | None) -> Moment | None:
    if clock_seconds is None:
        return None
    midnight = datetime.datetime.fromisoformat(date) if date else datetime.datetime.min
    moment = midnight + datetime.timedelta(seconds=clock_seconds)
    return moment if date else moment.time()
