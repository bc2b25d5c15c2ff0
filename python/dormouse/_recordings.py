"""Hands a recording to a call: paths, arrays, Neo signals or an MNE Raw."""

import datetime
import numbers
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._calls import Call, is_path
from ._core import InputError

CHANNEL_KEYWORDS = {"eeg": "EEG", "second_eeg": "second EEG", "emg": "EMG"}
MAX_START_DIFFERENCE = 0.1  # seconds
MNE_VOLTS = 107  # FIFF_UNIT_V


@dataclass
class ArrayChannel:
    name: str
    rate: float
    unit: str
    samples: NDArray[Any]
    type: str = ""

    @property
    def count(self) -> int:
        return len(self.samples)

    @property
    def number_type(self) -> str:
        return self.samples.dtype.str

    @property
    def step(self) -> int:
        return max(self.samples.strides[0], self.samples.itemsize)


class RawChannel:
    """A channel of an MNE Raw. Its samples are fetched only if it is chosen."""

    number_type = np.dtype(np.float64).str
    step = np.dtype(np.float64).itemsize

    def __init__(self, raw: Any, index: int, kind: str) -> None:
        self.raw, self.index, self.type = raw, index, kind
        self.name = raw.ch_names[index]
        self.rate = float(raw.info["sfreq"])
        self.count = int(raw.n_times)
        self.unit = "V" if raw.info["chs"][index]["unit"] == MNE_VOLTS else ""

    @cached_property
    def samples(self) -> NDArray[np.float64]:
        return np.ascontiguousarray(self.raw.get_data([self.index], verbose="error")[0], np.float64)


def is_raw(value: object) -> bool:
    return all(hasattr(value, name) for name in ("get_data", "info", "n_times", "first_time"))


def hand_over_recording(call: Call, name: str, recording: Any, keywords: dict[str, Any]) -> None:
    """Puts `recording`, or the arrays among the keywords, and all other keywords into the call."""
    has_arrays = any(_is_signal(keywords.get(role)) for role in CHANNEL_KEYWORDS)
    if has_arrays and recording is None:
        keywords = _hand_over_arrays(call, dict(keywords))
        recording = "<arrays>"
    elif has_arrays:
        raise InputError(
            "With a recording, eeg and emg name its channels, as in eeg='EEG1' or eeg='#1'. For "
            "arrays, leave the recording out"
        )
    elif is_raw(recording):
        keywords = _hand_over_raw(call, recording, dict(keywords))
        recording = "<raw>"
    elif not all(map(is_path, _entries(recording))):
        raise InputError(
            f"{call.workflow}() takes a path, a list of paths or an MNE Raw. Give arrays by "
            "name, as in eeg=..., emg=..., rate=256"
        )
    call.take(**{**keywords, name: recording})


def _entries(value: Any) -> list[Any]:
    is_several = isinstance(value, (list, tuple)) and len(value) > 0
    return list(value) if is_several and not isinstance(value[0], numbers.Number) else [value]


def _is_signal(value: Any) -> bool:
    return value is not None and not all(isinstance(entry, str) for entry in _entries(value))


def _hand_over_arrays(call: Call, keywords: dict[str, Any]) -> dict[str, Any]:
    """Returns the keywords with each array replaced by the name of its channel."""
    rate, emg_rate = keywords.pop("rate", None), keywords.pop("emg_rate", None)
    signals = [lead for role in CHANNEL_KEYWORDS for lead in _entries(keywords.get(role))]
    starts = [_in_unit(lead.t_start, "s") for lead in signals if hasattr(lead, "t_start")]
    if starts and max(starts) - min(starts) > MAX_START_DIFFERENCE:
        raise InputError(
            f"The signals start at {min(starts):g} s and at {max(starts):g} s. Cut them to the "
            "same stretch with time_slice"
        )
    for role, title in CHANNEL_KEYWORDS.items():
        if keywords.get(role) is None:
            continue
        leads = _entries(keywords[role])
        if len(leads) > 1 and role != "eeg":
            raise InputError(f"{role} has {len(leads)} arrays. Give one")
        keywords[role] = [title] if len(leads) == 1 else [f"EEG {i + 1}" for i in range(len(leads))]
        own_rate = emg_rate if role == "emg" and emg_rate is not None else rate
        for name, lead in zip(keywords[role], leads):
            call.channels.append(_array_channel(role, name, lead, own_rate, keywords.get("unit")))
    return keywords


def _array_channel(role: str, name: str, signal: Any, rate: Any, unit: Any) -> ArrayChannel:
    if hasattr(signal, "dimensionality"):  # Neo's signals know their unit, and most their rate.
        unit = signal.dimensionality.string
    rate = _in_unit(rate, "Hz")
    if (own := _in_unit(getattr(signal, "sampling_rate", None), "Hz")) is not None:
        if rate is not None and abs(rate / own - 1) > 1e-6:
            raise InputError(f"{role} is sampled at {own:g} Hz, not {rate:g}. Leave the rate out")
        rate = own
    if not isinstance(rate, numbers.Real):
        raise InputError("Arrays need their sampling rate in Hz, as in rate=256")
    return ArrayChannel(name, float(rate), str(unit or "uV"), samples_of(role, signal))


def _in_unit(value: Any, unit: str) -> Any:
    return float(value.rescale(unit)) if hasattr(value, "rescale") else value


def samples_of(role: str, signal: Any) -> NDArray[Any]:
    """Gives a view of the signal. Only what dormouse cannot read in place is copied."""
    if isinstance(signal, np.ma.MaskedArray):
        signal = np.where(signal.mask, np.nan, signal.data)
    samples = np.asarray(signal)
    if samples.ndim == 2 and 1 in samples.shape:
        samples = samples[0] if samples.shape[0] == 1 else samples[:, 0]
    if samples.dtype.kind not in "fiu":
        raise InputError(f"{role} holds {samples.dtype} values. Give an array of real numbers")
    if samples.ndim != 1:
        raise InputError(f"{role} has the shape {samples.shape}. Give one channel, as a 1-D array")
    if samples.dtype.kind == "f" and samples.itemsize not in (4, 8):
        return samples.astype(np.float32)
    return samples if samples.strides[0] >= samples.itemsize else samples.copy()


def _hand_over_raw(call: Call, raw: Any, keywords: dict[str, Any]) -> dict[str, Any]:
    """Returns the keywords with each position, such as "#2", replaced by its channel's name."""
    by_position = {
        f"{mark}{i + 1}": name for i, name in enumerate(raw.ch_names) for mark in ("", "#")
    }
    named = []
    for role in CHANNEL_KEYWORDS:
        if keywords.get(role) is not None:
            given = _entries(keywords[role])
            keywords[role] = [n if n in raw.ch_names else by_position.get(n, n) for n in given]
            named += keywords[role]
    for index, (name, kind) in enumerate(zip(raw.ch_names, raw.get_channel_types())):
        if name not in raw.info["bads"] or name in named:
            call.channels.append(RawChannel(raw, index, kind))
    if not call.channels:
        raise InputError("Every channel is in raw.info['bads']. Name the ones to score")
    call.start = start_of(raw)
    return keywords


def start_of(raw: Any) -> Any:
    date = raw.info["meas_date"]
    return date and date + datetime.timedelta(seconds=raw.first_time)
