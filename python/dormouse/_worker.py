"""Does a call's work on another thread or in another process, so that Ctrl+C reaches Python."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from multiprocessing.connection import Connection, Pipe

from . import _core
from ._calls import Answer, Call
from ._progress import Step

Show = Callable[[list[str], Step], None]
POLL_SECONDS = 0.1
SECONDS_TO_STOP = 5
START_CHILD = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from dormouse._worker import serve_parent; serve_parent(int(sys.argv[1]))"
)


def perform_on_thread(call: Call, show: Show) -> Answer:
    onlooker = _core.Onlooker()
    outcome: Future[Answer | None] = Future()

    def work() -> None:
        try:
            outcome.set_result(_core.perform(call, onlooker))
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=work, name="dormouse", daemon=False)
    try:
        thread.start()
        while not wait([outcome], POLL_SECONDS).done:
            show(onlooker.take_notes(), onlooker.step())
    finally:
        onlooker.ask_to_stop()
        if thread.is_alive():
            thread.join()
    answer = outcome.result()
    assert answer is not None  # Only an exception in the loop above stops the work.
    show(onlooker.take_notes(), None)
    return answer


def perform_in_process(call: Call, show: Show) -> Answer:
    ours, theirs = Pipe()
    with theirs:
        child = subprocess.Popen(
            [sys.executable, "-c", START_CHILD, str(theirs.fileno()), *map(str, sys.path)],
            stdin=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            start_new_session=True,
        )
    try:
        ours.send(call)
        while isinstance(message := ours.recv(), tuple):
            show(*message)
    except (EOFError, ConnectionError):
        raise RuntimeError(
            f"The process that ran {call.workflow}() ended with status {child.wait()}. "
            "If that is -9, it probably ran out of memory"
        ) from None
    except BaseException:
        _interrupt(child)
        raise
    finally:
        ours.close()
        child.wait()
    if isinstance(message, BaseException):
        raise message
    return dict(message)


def _interrupt(child: "subprocess.Popen[bytes]") -> None:
    """Does what Ctrl+C does to the command in a terminal."""
    with contextlib.suppress(ProcessLookupError):
        os.killpg(child.pid, signal.SIGINT)
    try:
        child.wait(SECONDS_TO_STOP)
    except subprocess.TimeoutExpired:
        os.killpg(child.pid, signal.SIGKILL)


def serve_parent(descriptor: int) -> None:
    """Is the other process. It sends notes and steps as tuples, and last the answer or an error."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.set_inheritable(descriptor, False)
    _core.forbid_training_networks(False)
    parent = Connection(descriptor)

    def send(message: object) -> None:
        try:
            parent.send(message)
        except OSError:  # Nobody waits for the answer any more.
            os.killpg(0, signal.SIGINT)

    try:
        send(perform_on_thread(parent.recv(), lambda notes, step: send((notes, step))))
    except Exception as error:
        send(error)
