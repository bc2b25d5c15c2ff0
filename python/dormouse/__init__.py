"""Automatic sleep scoring for mice and rats.

    hypnogram = dormouse.score("day.edf")
    hypnogram.plot()

Each function does what the command of that name does, and its keywords are that command's flags:
`--min-bout 8` is `min_bout=8`. Bad input raises `InputError`. What the command would warn of is
raised as a `DormouseWarning`, and `quiet=True` hides the notes and the progress.
"""

from ._core import InputError
from ._core import version as __version__
from ._hypnogram import Hypnogram
from ._live import Live, LiveEpoch
from ._results import Analysis, Comparison, Features, Results, TrainedModel
from ._scoring import calibrate, compare, features, read_hypnogram, score
from ._serve import serve
from ._studies import analyze, run, train
from ._task import Recording
from ._warnings import DormouseWarning

InputError.__module__ = __name__
InputError.__doc__ = "Bad input. The message names the file, the cause and the way out."

__all__ = [
    "Analysis",
    "Comparison",
    "DormouseWarning",
    "Features",
    "Hypnogram",
    "InputError",
    "Live",
    "LiveEpoch",
    "Recording",
    "Results",
    "TrainedModel",
    "__version__",
    "analyze",
    "calibrate",
    "compare",
    "features",
    "read_hypnogram",
    "run",
    "score",
    "serve",
    "train",
]
