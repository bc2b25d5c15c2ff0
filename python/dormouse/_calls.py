"""A call of a workflow, in the form that src/python/conversion.cpp reads. It can be pickled."""

import datetime
import numbers
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._core import InputError

AnyPath = str | os.PathLike[str]
Moment = datetime.datetime | datetime.time
Answer = dict[str, Any]


@dataclass
class HeldLabels:
    name: str  # It stands for a file's path.
    content: Any  # The text of a label file, or a Hypnogram.
    start: Moment | None = None
    has_times: bool = True


@dataclass
class Call:
    workflow: str
    keywords: dict[str, list[bytes]] = field(default_factory=dict)
    channels: list[Any] = field(default_factory=list)  # Those of _recordings.py.
    labels: list[HeldLabels] = field(default_factory=list)
    start: Moment | None = None
    hypnogram: Any = None

    def take(self, **keywords: Any) -> "Call":
        """Adds keywords as the text that their flags would have. None stands for no flag."""
        for name, value in keywords.items():
            if value is not None:
                self.keywords[name] = [os.fsencode(text) for text in _flag_values(name, value)]
        return self


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def _flag_values(name: str, value: Any) -> list[str]:
    if isinstance(value, Mapping):
        write = _yaml if name == "set" else _text
        return [f"{key}={write(name, entry)}" for key, entry in value.items()]
    if isinstance(value, (list, tuple)):
        return [_text(name, entry) for entry in value]
    return [_text(name, value)]


def _text(name: str, value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, (datetime.datetime, datetime.time)):
        return value.replace(tzinfo=None).isoformat()
    if isinstance(value, numbers.Real):
        return str(value)
    if not is_path(value):
        raise InputError(f"{name} cannot be a {type(value).__name__}. Give text or a number")
    text: str = os.fsdecode(value)
    if "\0" in text:
        raise InputError(f"{name} has a zero byte in it. Give plain text")
    return text


def _yaml(name: str, value: Any) -> str:
    """Writes a value of `set`. Text stays text, whatever characters it has."""
    if value is None:
        return "null"
    if isinstance(value, Mapping):
        pairs = (f"{_yaml(name, key)}: {_yaml(name, entry)}" for key, entry in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, (list, tuple, np.ndarray)):
        return "[" + ", ".join(_yaml(name, entry) for entry in value) + "]"
    text = _text(name, value)
    return "'" + text.replace("'", "''") + "'" if is_path(value) else text
