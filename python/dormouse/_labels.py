"""Hands labels to a call. Those in memory become a label file's text, so one reader checks all."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

from ._calls import Call, HeldLabels, is_path
from ._core import InputError
from ._hypnogram import Hypnogram, stage_text
from ._recordings import is_raw, start_of


def hand_over_labels(call: Call, name: str, labels: Any, recording: Any = None) -> None:
    """Gives `labels` as the keyword `name`. `recording` is the one that they belong to."""
    if labels is None or is_path(labels):
        call.take(**{name: labels})
        return
    held = HeldLabels(f"<{name}>", labels)
    if isinstance(labels, Hypnogram):
        held.start = labels.start
    elif is_raw(labels):
        held.content, held.start = _from_annotations(labels.annotations, labels)
    elif hasattr(labels, "orig_time"):
        held.content, held.start = _from_annotations(labels, recording)
    elif hasattr(labels, "columns"):
        held.content = labels.to_csv(sep="\t", index=False, na_rep="n/a")
    elif isinstance(labels, Iterable) and not isinstance(labels, (Mapping, bytes)):
        held.content = _table(["stage"], ([stage_text(stage)] for stage in labels))
        held.has_times = False
    else:
        raise InputError(
            f"{name} cannot be a {type(labels).__name__}. Give a path, a Hypnogram, a stage for "
            "each epoch, a data frame, or an MNE Raw or its annotations"
        )
    call.labels.append(held)
    call.take(**{name: held.name})


def _from_annotations(annotations: Any, recording: Any) -> tuple[str, Any]:
    onsets, start = annotations.onset, annotations.orig_time
    if is_raw(recording) and _count_from_measurement(annotations, recording):
        onsets, start = onsets - recording.first_time, start_of(recording)
    rows = zip(onsets.tolist(), annotations.duration.tolist(), annotations.description)
    return _table(["onset", "duration", "description"], rows), start


def _count_from_measurement(annotations: Any, raw: Any) -> bool:
    """A Raw's own annotations count from the start of its measurement, even after a crop."""
    if annotations.orig_time is not None or raw.first_time == 0:
        return bool(annotations.orig_time == raw.info["meas_date"])
    if raw.info["meas_date"] is not None:
        return False
    own = set(zip(raw.annotations.onset, raw.annotations.description))
    if own >= set(zip(annotations.onset, annotations.description)):
        return True
    raise InputError(
        f"The Raw was cropped at {raw.first_time:g} s and has no date, so it is unclear where "
        "these annotations count from. Attach them with raw.set_annotations, and give labels=raw"
    )


def _table(header: list[str], rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
    return text.getvalue()
