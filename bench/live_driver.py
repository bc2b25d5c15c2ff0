"""Pipes an EDF's signals into `dormouse live`. Usage: live_driver.py latency|week EDF OPTION...

It prints the seconds that each answer took, or the peak megabytes after each of seven days.
"""

import json
import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from baseline_files import Floats, read_channel
from harness import dormouse

EPOCH_SECONDS = 2.5


def is_at_work(live: "subprocess.Popen[bytes]") -> bool:
    try:
        return any(
            ") R " in file.read_text() for file in Path(f"/proc/{live.pid}/task").glob("*/stat")
        )
    except OSError:  # A thread has just ended.
        return True


def answer_times(live: "subprocess.Popen[bytes]", frames: Floats, rate: float) -> list[float]:
    """Times each epoch of two hours from the sending of its last sample.

    An epoch really takes seconds to record. Here its last sample comes as soon as the program has
    nothing left to do, and after that long at the latest.
    """
    assert live.stdin and live.stdout
    live.stdout.readline()
    times = []
    for epoch in frames[: round(7200 * rate)].reshape(-1, round(EPOCH_SECONDS * rate), 2):
        live.stdin.write(epoch[:-1].tobytes())
        latest = time.perf_counter() + EPOCH_SECONDS
        while is_at_work(live) and time.perf_counter() < latest:
            time.sleep(0.001)
        began = time.perf_counter()
        live.stdin.write(epoch[-1].tobytes())
        live.stdout.readline()
        times.append(time.perf_counter() - began)
    return times


def daily_peaks(live: "subprocess.Popen[bytes]", frames: Floats) -> list[float]:
    assert live.stdin
    peaks = []
    for _ in range(7):
        live.stdin.write(frames.tobytes())
        [kilobytes] = re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{live.pid}/status").read_text())
        peaks.append(int(kilobytes) * 1024 / 1e6)
    return peaks


def main(work: str, recording: str, *options: str) -> None:
    (eeg, rate), (emg, _) = (read_channel(Path(recording), name) for name in ("EEG", "EMG"))
    frames = np.column_stack([eeg, emg])
    is_week = work == "week"
    with subprocess.Popen(
        dormouse("live", f"--rate={rate}", *options),
        bufsize=-1 if is_week else 0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL if is_week else subprocess.PIPE,
    ) as live:
        print(
            json.dumps(daily_peaks(live, frames) if is_week else answer_times(live, frames, rate))
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
