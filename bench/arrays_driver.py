"""Scores an EDF's signals from arrays. Usage: arrays_driver.py EDF OUT KEYWORDS_AS_JSON

It prints the best time in seconds, the signal's megabytes, and those that scoring added.
"""

import json
import re
import sys
import time
from pathlib import Path

from baseline_files import read_channel
from harness import PROGRAM


def megabytes(field: str) -> float:
    [kilobytes] = re.findall(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) * 1024 / 1e6


def main(recording: str, out: str, keywords: str) -> None:
    sys.path.insert(0, str(PROGRAM.parent / "python"))
    import dormouse

    eeg, rate = read_channel(Path(recording), "EEG")
    emg, _ = read_channel(Path(recording), "EMG")
    Path("/proc/self/clear_refs").write_text("5")  # The peak starts afresh.
    before = megabytes("VmRSS")
    times = []
    for _ in range(5):
        began = time.perf_counter()
        hypnogram = dormouse.score(eeg=eeg, emg=emg, rate=rate, **json.loads(keywords))
        times.append(time.perf_counter() - began)
    added = megabytes("VmHWM") - before
    hypnogram.save(out, force=True)
    print(json.dumps([min(times), (eeg.nbytes + emg.nbytes) / 1e6, added]))


if __name__ == "__main__":
    main(*sys.argv[1:])
