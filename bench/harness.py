"""Times whole processes and holds their figures against targets.

A child's peak memory starts from that of its parent, so the modules that the driver imports must
not import NumPy or PyTorch.
"""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent
PROGRAM = BENCH.parent / "build" / "dormouse"
FOLDER = BENCH.parent / "build" / "bench"
THREADS = 2

Command = Sequence[str | Path]


class CommandFailed(Exception):
    """A process that a benchmark started did not succeed."""


@dataclass(frozen=True)
class Figure:
    """One measured value. One with no limit is there to explain the others."""

    name: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    output: str
    log: str = ""  # standard error


def dormouse(*arguments: str | Path) -> Command:
    return [PROGRAM, *arguments]


def python(script: str, *arguments: str | Path) -> Command:
    """The command for a script in this folder."""
    return [sys.executable, BENCH / script, *arguments]


def environment() -> dict[str, str]:
    """The same for both sides: two threads, and OpenBLAS free to choose its best kernels."""
    variables = {k: v for k, v in os.environ.items() if not k.startswith("OPENBLAS_")}
    return variables | {"OMP_NUM_THREADS": str(THREADS), "DORMOUSE_CACHE": str(FOLDER / "cache")}


def run(command: Command) -> Measurement:
    """Runs a process to its end, and gives its wall time, peak memory and standard output."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=output, stderr=errors, env=environment()) as process:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            line = shlex.join(map(str, command))
            raise CommandFailed(f"{line}\nended with status {process.returncode}:\n{errors.read()}")
        return Measurement(seconds, usage.ru_maxrss * 1024 / 1e6, output.read(), errors.read())


def best_of(repeats: int, command: Command) -> Measurement:
    """The shortest time, which other load disturbs least, with the highest peak of memory."""
    runs = [run(command) for _ in range(repeats)]
    return Measurement(
        min(each.seconds for each in runs), max(each.megabytes for each in runs), runs[-1].output
    )


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
