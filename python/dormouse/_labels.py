"""Hands labels to a call. Those in memory become a label file's text, so one reader checks all."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

from ._calls import Call, HeldLabels, is_path
from ._core import InputError
from ._hypnogram import Hypnogram
from ._recordings import is_raw


def hand_over_labels(call: Call, name: str, labels: Any, recording: Any = None) -> None:
    """Gives `labels` as the keyword `name`. `recording` is the one that they belong to."""
    if labels is None or is_path(labels):
        call.take(**{name: labels})
        return
    held = HeldLabels(f"<{name}>", labels)
    if isinstance(labels, Hypnogram):
        held.start = labels.start
    elif hasattr(labels, "orig_time"):
        held.content, held.start = _from_annotations(labels, recording)
    elif hasattr(labels, "columns"):
        held.content = labels.to_csv(sep="\t", index=False, na_rep="n/a")
    elif isinstance(labels, Iterable) and not isinstance(labels, (Mapping, bytes)):
        held.content = _table(["stage"], ([_stage_text(stage)] for stage in labels))
        held.has_times = False
    else:
        raise InputError(
            f"{name} cannot be a {type(labels).__name__}. Give a path, a Hypnogram, a stage for "
            "each epoch, a data frame or MNE annotations"
        )
    call.labels.append(held)
    call.take(**{name: held.name})


def _stage_text(stage: Any) -> str:
    text = str(stage)
    return "Unscored" if text in ("", "None", "nan", "<NA>") else text.removesuffix(".0")


def _from_annotations(annotations: Any, recording: Any) -> tuple[str, Any]:
    onsets, start = annotations.onset, annotations.orig_time
    # A Raw's own annotations count from the start of its measurement, even after it was cropped.
    if is_raw(recording) and (
        annotations is recording.annotations or (start and start == recording.info["meas_date"])
    ):
        onsets, start = onsets - recording.first_time, None
    rows = zip(onsets.tolist(), annotations.duration.tolist(), annotations.description)
    return _table(["onset", "duration", "description"], rows), start


def _table(header: list[str], rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
    return text.getvalue()
