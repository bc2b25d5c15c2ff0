"""The files of a task, which `dormouse run` gives to a `command`."""

import csv
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import InputError

SIGNALS = ("eeg", "second_eeg", "emg")
UNSCORED = "Unscored"


@dataclass(frozen=True, eq=False)
class Recording:
    """A recording as `serve` hands it to a scorer.

    Attributes:
        stages: The stages to tell apart.
        labels: A stage for each epoch, and "Unscored" where the scorer may not see it. In `fit`
            they are the training labels, and in `score` the calibration labels.
        validation: In `fit`, a second such array, to choose settings or to stop early by.
        features: Epochs by features, if the experiment's entry names any. NaN where faulty.
        signals: Otherwise "eeg" and "emg", in microvolts. `rates` has theirs in Hz.
    """

    id: str
    subject: str
    epoch_seconds: float
    stages: list[str]
    labels: NDArray[np.str_]
    validation: NDArray[np.str_] | None
    features: NDArray[np.float32] | None
    signals: dict[str, NDArray[np.float32]]
    rates: dict[str, float]

    def by_epoch(self) -> NDArray[np.float32]:
        """Gives the features, or else the signals as epochs by channels by samples."""
        if self.features is not None:
            return self.features
        if len(set(self.rates.values())) > 1:
            raise InputError(
                f"{self.id}: its channels differ in rate, so they make no one array. Name "
                "`features` in the experiment, or give the scorer a fit(recordings)"
            )
        per_epoch = self.epoch_seconds * self.rates["eeg"]
        firsts = np.round(np.arange(len(self.labels)) * per_epoch).astype(np.int64)
        places = firsts[:, None] + np.arange(int(per_epoch + 1e-6))
        return np.stack([x.take(places, mode="clip") for x in self.signals.values()], axis=1)


def read_recording(task: dict[str, Any], entry: dict[str, Any]) -> Recording:
    import h5py

    with h5py.File(entry["data"], "r") as data:
        return Recording(
            entry["id"],
            entry["subject"],
            task["epoch_seconds"],
            task["stages"],
            _read_stages(entry["labels"]),
            _read_stages(entry["validation"]) if entry.get("validation") else None,
            data["features"][:] if "features" in data else None,
            {name: data[name][:] for name in SIGNALS if name in data},
            {name: np.asarray(data[name].attrs["rate"]).item() for name in SIGNALS if name in data},
        )


def _read_stages(path: str) -> NDArray[np.str_]:
    with open(path, encoding="utf-8", newline="") as file:
        return np.array([row["stage"] for row in csv.DictReader(file, delimiter="\t")])


def write_answer(path: str, recording: Recording, answer: Any, epochs: NDArray[np.intp]) -> None:
    """Writes a scorer's `answer` for these epochs. It is stages, their numbers or probabilities."""
    if hasattr(answer, "detach"):  # It is a tensor of PyTorch.
        answer = answer.detach().cpu().numpy()
    answer, names = np.asarray(answer), np.array(recording.stages)
    if answer.shape not in ((len(epochs),), (len(epochs), len(names))):
        raise InputError(
            f"{recording.id}: the scorer's answer has the shape {answer.shape}. Give a stage for "
            f"each of {len(epochs)} epochs, or {len(names)} probabilities for each"
        )
    columns: dict[str, Any] = {"stage": answer}
    if answer.ndim == 2:
        is_answered = np.isfinite(answer).all(axis=1)
        answer, epochs = answer[is_answered], epochs[is_answered]
        columns = {"stage": names[answer.argmax(axis=1)]}
        columns |= {f"p_{name}": p for name, p in zip(names, answer.T)}
    elif answer.dtype.kind in "iuf":
        if not np.isin(answer, range(len(names))).all():
            raise InputError(
                f"{recording.id}: the scorer's answer has a number that is no stage. They count "
                f"from 0: {', '.join(names)}"
            )
        columns = {"stage": names[answer.astype(int)]}
    cells = dict(zip(epochs.tolist(), zip(*columns.values())))
    empty = (UNSCORED, *["n/a"] * (len(columns) - 1))
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(["onset", "duration", *columns])
        for epoch in range(len(recording.labels)):
            onset = round(epoch * recording.epoch_seconds, 9)
            writer.writerow([onset, recording.epoch_seconds, *map(str, cells.get(epoch, empty))])
