"""What the functions give, other than hypnograms."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._core import InputError
from ._warnings import DormouseWarning

if TYPE_CHECKING:
    import pandas

TEXT_COLUMNS = ("recording", "subject", "group", "condition", "group_a", "group_b")


class Comparison(dict[str, Any]):
    """The fields of `dormouse compare --json`, as keys and as attributes: `.accuracy`, `.kappa`."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"A comparison has no '{name}', but {', '.join(self)}")
        return self[name]


@dataclass(frozen=True, eq=False)
class Features:
    """A model's features of one recording.

    `values` has a row for each epoch, which is NaN if the epoch is faulty. Where an epoch has
    several frames, they follow each other in its row, and `names` are those of one frame.
    """

    recording: str
    epoch_seconds: float
    values: NDArray[np.float32] = field(repr=False)
    names: list[str] = field(repr=False)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return self.values.astype(dtype or np.float32, copy=bool(copy))

    def to_dataframe(self) -> "pandas.DataFrame":
        """Gives a row for each epoch, indexed by its onset in seconds. Needs pandas."""
        import pandas

        onsets = pandas.Index(np.arange(len(self.values)) * self.epoch_seconds, name="onset")
        frames = self.values.shape[1] // len(self.names)
        names = [f"{name} (frame {i + 1})" for i in range(frames) for name in self.names]
        return pandas.DataFrame(self.values, onsets, names if frames > 1 else self.names)


@dataclass(frozen=True)
class TrainedModel:
    """A model file from `train`. It serves as a path, as in `score(..., model=trained)`."""

    path: Path
    report: Path | None  # The page with the verdict.
    verdict: str = field(repr=False)  # As the command prints it.
    simulated: bool  # Whether it learnt from simulated signal.
    facts: dict[str, Any] = field(repr=False)  # What `dormouse info MODEL --json` shows of it.
    warnings: list[DormouseWarning] = field(repr=False)

    def __fspath__(self) -> str:
        return str(self.path)


@dataclass(frozen=True)
class Results:
    """An experiment's results folder. `metrics` is its metrics.json, and `print` gives a table."""

    folder: Path
    report: Path
    summary: str = field(repr=False)
    metrics: dict[str, Any] = field(repr=False)
    warnings: list[DormouseWarning] = field(repr=False)

    def __str__(self) -> str:
        return self.summary


@dataclass(frozen=True)
class Analysis:
    """The folder of `analyze`. `findings` has the report's main sentences."""

    folder: Path
    report: Path
    simulated: bool
    findings: list[str] = field(repr=False)
    warnings: list[DormouseWarning] = field(repr=False)

    def table(self, name: str) -> "pandas.DataFrame":
        """Reads a table, such as "stages", "delta", "spectra" or "tests". Needs pandas."""
        import pandas

        tables = self.folder / "tables"
        file = tables / f"{name.removesuffix('.csv')}.csv"
        if not file.is_file():
            known = ", ".join(sorted(path.stem for path in tables.glob("*.csv")))
            raise InputError(f"{tables}: there is no table '{name}'. Choose from {known}")
        # An animal called 007 or NA keeps its name.
        return pandas.read_csv(file, converters=dict.fromkeys(TEXT_COLUMNS, str))
