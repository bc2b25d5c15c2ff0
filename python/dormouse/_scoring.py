"""The functions that work on recordings and hypnograms."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from ._calls import Answer, AnyPath, Call
from ._hypnogram import Hypnogram, hypnogram_from
from ._labels import hand_over_labels
from ._recordings import hand_over_recording
from ._results import Comparison, Features
from ._runner import perform


def score(
    recording: Any = None,
    *,
    model: AnyPath | None = None,
    labels: Any = None,
    quiet: bool = False,
    **flags: Any,
) -> Any:
    """Scores a recording, as `dormouse score` does, and gives its `Hypnogram`.

        score("day.edf")
        score(eeg=eeg, emg=emg, rate=256, model="lab.h5")
        score(raw, eeg="EEG1")

    Args:
        recording: A path or an MNE Raw. A list of paths, or a manifest and `out`, give a list.
        model: A model file, or a preset to fit to the recording. The default is `general`.
        labels: Epochs to calibrate with and to keep, in any form that `read_hypnogram` takes.
        quiet: Hides notes and progress.
        **flags: The command's flags, such as `min_bout=8`, `join=True` or `out="day.tsv"`.
            With no `recording`, `eeg` and `emg` are arrays in microvolts, which are not copied.
            `rate` is then their rate in Hz, and `emg_rate` the EMG's if it differs.
    """
    answer = _perform_on("score", "recording", recording, labels, quiet, model=model, **flags)
    found = [hypnogram_from(fields) for fields in answer["hypnograms"]]
    is_list = isinstance(recording, (list, tuple)) and not flags.get("join")
    return found if is_list or _is_dataset(answer) else found[0]


def calibrate(
    recording: Any = None,
    *,
    out: AnyPath,
    model: AnyPath | None = None,
    labels: Any = None,
    quiet: bool = False,
    **flags: Any,
) -> Path:
    """Measures an animal for a model, as `dormouse calibrate` does, and gives the path `out`.

    It takes a recording and labels as `score` does. Use the file as `score(calibration=...)`.
    """
    _perform_on("calibrate", "recording", recording, labels, quiet, out=out, model=model, **flags)
    return Path(out)


def features(
    recording: Any = None,
    *,
    model: AnyPath = "general",
    labels: Any = None,
    quiet: bool = False,
    **flags: Any,
) -> Any:
    """Gives the `Features` that `model` would see, standardized as it says.

    It takes one recording as `score` does. A manifest gives a list, and with `out` also the files
    of `dormouse features`.
    """
    answer = _perform_on("features", "dataset", recording, labels, quiet, model=model, **flags)
    found = [
        Features(
            fields["recording"],
            fields["epoch_seconds"],
            np.frombuffer(fields["values"], np.float32).reshape(-1, fields["width"]),
            fields["names"],
        )
        for fields in answer["features"]
    ]
    return found if _is_dataset(answer) else found[0]


def read_hypnogram(labels: Any, *, quiet: bool = False, **flags: Any) -> Hypnogram:
    """Reads labels in any format that dormouse knows.

    Args:
        labels: A path; a stage for each epoch; a data frame with the columns of a label file;
            an MNE Raw or its annotations; or a `Hypnogram`.
        **flags: `epoch=4` for labels that do not state their length, `codes="accusleep"` or
            `codes={1: "Wake", ...}` for digits, `stages` and `columns`.
    """
    call = Call("read_hypnogram").take(**flags)
    hand_over_labels(call, "labels", labels)
    return hypnogram_from(perform(call, quiet)["hypnograms"][0])


def compare(
    reference: Any, other: Any, second: Any = None, *, quiet: bool = False, **flags: Any
) -> Comparison:
    """Judges the hypnogram `other` against `reference`, as `dormouse compare` does.

    Each may be anything that `read_hypnogram` takes, and so may the flags. A list of stages is
    taken to have the epochs of a `Hypnogram` beside it. With a `second` one to judge, it also
    tells shared errors from unique ones.
    """
    call = Call("compare")
    for name, labels in {"reference": reference, "other": other, "second": second}.items():
        hand_over_labels(call, name, labels)
    for held in call.labels:
        if isinstance(held.content, Hypnogram) and not all(one.has_times for one in call.labels):
            call.take(epoch=held.content.epoch_seconds)
    return Comparison(json.loads(perform(call.take(**flags), quiet)["facts"]))


def _perform_on(
    workflow: str, name: str, recording: Any, labels: Any, quiet: bool, /, **flags: Any
) -> Answer:
    call = Call(workflow)
    hand_over_recording(call, name, recording, flags)
    hand_over_labels(call, "labels", labels, recording)
    return perform(call, quiet)


def _is_dataset(answer: Answer) -> bool:
    return bool(json.loads(answer["facts"])["is_dataset"])
