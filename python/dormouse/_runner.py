"""Carries out a call, and turns its warnings and its refusal into Python's."""

from . import _core
from ._calls import Answer, Call
from ._progress import Progress
from ._warnings import raise_warnings, warnings_from
from ._worker import perform_in_process, perform_on_thread

# Two copies of libtorch in one process clash, and the user may import theirs at any time.
_core.forbid_training_networks(True)


def perform(call: Call, quiet: bool, *, apart: bool = False) -> Answer:
    """Works in another process if `apart`, or as soon as a network turns out to need training."""
    progress = Progress(quiet)
    try:
        answer = (perform_in_process if apart else perform_on_thread)(call, progress.show)
    except _core.NeedsOwnProcess:
        answer = perform_in_process(call, progress.show)
    finally:
        progress.clear()
    raise_warnings(warnings_from(answer["warnings"]))
    if "refusal" in answer:
        raise _core.InputError(answer["refusal"])
    return answer
