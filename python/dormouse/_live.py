"""Scoring a signal as it arrives."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._calls import Answer, AnyPath, Call
from ._progress import Progress
from ._recordings import samples_of
from ._warnings import DormouseWarning, raise_warnings, warnings_from


@dataclass(frozen=True)
class LiveEpoch:
    """One answer. `onset` counts seconds from the first sample. An Unscored one has a `reason`."""

    onset: float
    duration: float
    stage: str
    confidence: float
    probabilities: dict[str, float]
    reason: str


class Live:
    """Scores each epoch as it ends, from the past alone, as `dormouse live` does.

        live = Live(rate=256, calibration="mouse.h5")
        for epoch in live.push(eeg, emg):
            laser(epoch.stage == "REM")

    Args:
        rate: The sampling rate of both channels, in Hz.
        model: A model file. The default is `general`.
        calibration: From `calibrate`, on an earlier recording of the animal.
        **flags: `warm_up=600` and `epoch=4`, in seconds.

    Attributes:
        delay_seconds: How long after its end an epoch is answered.
        warm_up_seconds: How long it leaves epochs unscored at first.
    """

    def __init__(
        self,
        rate: float,
        model: AnyPath | None = None,
        calibration: AnyPath | None = None,
        *,
        quiet: bool = False,
        **flags: Any,
    ) -> None:
        self.warnings: list[DormouseWarning] = []
        self._progress = Progress(quiet)
        self._core = _core.Live()
        call = Call("live").take(rate=rate, model=model, calibration=calibration, **flags)
        answer = self._core.open(call)
        self.epoch_seconds: float = answer["hypnograms"][0]["epoch_seconds"]
        self.delay_seconds: float = answer["delay_seconds"]
        self.warm_up_seconds: float = answer["warm_up_seconds"]
        self._epochs_in(answer)

    def push(self, eeg: ArrayLike, emg: ArrayLike) -> list[LiveEpoch]:
        """Takes the next samples in microvolts, with NaN for any that were lost.

        Gives the epochs that can now be answered, which are often none.
        """
        arrays = (samples_of("eeg", np.atleast_1d(eeg)), samples_of("emg", np.atleast_1d(emg)))
        return self._epochs_in(self._core.push(*(np.array(x, np.float32) for x in arrays)))

    def finish(self) -> list[LiveEpoch]:
        """Gives the epochs that were waiting for later ones, when the signal has ended."""
        return self._epochs_in(self._core.finish())

    def _epochs_in(self, answer: Answer) -> list[LiveEpoch]:
        self._progress.show(answer["notes"], None)
        fresh = warnings_from(answer["warnings"])
        self.warnings += fresh
        raise_warnings(fresh)
        [fields] = answer["hypnograms"]
        confidence = np.frombuffer(fields["confidence"], np.float32).tolist()
        rows = np.frombuffer(fields["probabilities"], np.float32).reshape(
            -1, len(fields["classes"])
        )
        return [
            LiveEpoch(
                (answer["first"] + i) * self.epoch_seconds,
                self.epoch_seconds,
                stage,
                confidence[i],
                dict(zip(fields["classes"], rows[i].tolist())),
                fields["reasons"][i],
            )
            for i, stage in enumerate(fields["stages"])
        ]
