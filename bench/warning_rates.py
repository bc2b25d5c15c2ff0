"""Measures how often the checks warn of right input, and how often they catch wrong input.

Usage: warning_rates.py [--trials N] [WORD...]. A word chooses the rows whose name holds it. Real
recordings are included if DORMOUSE_TEST_DATA names their folder. The exit status is 1 if a warning
fires on right input once in 50 trials or more. docs/evidence/warnings.md holds the result.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import zlib
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from harness import PROGRAM
from warning_inputs import (
    Stages, Stretch, read_band_powers, read_labels, read_recording, write_labels,
)

Random = np.random.Generator
STAGES = ("Wake", "NREM", "REM")
LABEL_CODES = ("labels-mismatch", "labels-shifted", "labels-exchanged")
CALIBRATION_CODES = ("calibration-mismatch", "eeg-gain", "emg-gain")
MAX_FALSE_SHARE = 1 / 50
# A warning of unlikely REM is deserved if less than this share of the scored REM is right.
MIN_RIGHT_REM = 0.75
DESERVED = "unlikely-rem, deserved"
REM_CODES = ("unlikely-rem", DESERVED)


def run(*arguments: str | Path) -> set[str]:
    """Runs dormouse, and returns the codes of its warnings."""
    done = subprocess.run([PROGRAM, *arguments], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"dormouse {' '.join(map(str, arguments))}\n{done.stderr}")
    return set(re.findall(r"^warning: .*\[([a-z-]+)\]$", done.stderr, re.MULTILINE))


@dataclass
class Source:
    """Animals, each with one or more days, and models that were trained on the first of them."""

    name: str
    animals: list[list[Stretch]]
    folder: Path

    def train(self) -> None:
        day = self.animals[0][0]
        signal, option, value, *_ = day.write(self.folder / "training")
        labels = write_labels(self.folder / "training.tsv", day.stages)
        entry = f"table: {signal}" if day.is_table else f"signal: {signal}, rate: {value}, unit: uV"
        manifest = self.folder / "training.yaml"
        manifest.write_text(f"epoch_seconds: 4\nrecordings: [{{{entry}, labels: {labels}}}]\n")
        spectra = "bands" if day.is_table else "multitaper"
        for name, kind, features in (("plain", "standard", "bands"), ("bands", "mixture", "bands"),
                                     ("spectra", "mixture", spectra)):
            run("train", manifest, "--model", "lda", "--set", f"standardize={kind}", "--set",
                f"features={features}", "--out", self.folder / f"{name}.h5", "--force")

    def day(self, random: Random, animal: int | None = None) -> Stretch:
        days = self.animals[random.integers(len(self.animals)) if animal is None else animal]
        return days[random.integers(len(days))]

    def score(self, stretch: Stretch, model: str, *options: str | Path) -> set[str]:
        trained = self.folder / f"{model}.h5"
        return run("score", *stretch.write(self.folder / "recording"), *options, "--force",
                   "--model", trained if trained.exists() else model,
                   "--out", self.folder / "out.tsv")

    def check_labels(self, stretch: Stretch, stages: Stages) -> set[str]:
        labels = write_labels(self.folder / "in.tsv", stages)
        return self.score(stretch, "plain", "--labels", labels)


def has_every_stage(stages: Stages, count: int) -> bool:
    return all(np.sum(stages == stage) >= count for stage in STAGES)


def full_part(source: Source, random: Random, minutes: float, animal: int | None = None) -> Stretch:
    """Draws stretches until one has ten epochs of every stage."""
    while True:
        stretch = source.day(random, animal).random_part(random, minutes)
        if has_every_stage(stretch.stages, 10):
            return stretch


def only_some(stages: Stages, random: Random, count: int) -> Stages:
    """Keeps `count` labels of each stage."""
    kept = np.full_like(stages, "Unscored")
    for stage in STAGES:
        kept[random.choice(np.flatnonzero(stages == stage), count, replace=False)] = stage
    return kept


def as_recorded(source: Source, random: Random) -> set[str]:
    stretch = source.day(random).random_part(random, 5)
    return source.check_labels(stretch, stretch.stages)


def without_emg(source: Source, random: Random) -> set[str]:
    stretch = source.day(random).random_part(random, 5)
    signal, *options = stretch.write(source.folder / "recording")
    if stretch.is_table:
        lines = Path(signal).read_text().splitlines()
        Path(signal).write_text("".join(line.rpartition(",")[0] + "\n" for line in lines))
    labels = write_labels(source.folder / "in.tsv", stretch.stages)
    return run("summarize", labels, "--recording", signal, *options)


def few_labels(source: Source, random: Random) -> set[str]:
    stretch = full_part(source, random, 15)
    count = int(random.integers(3, 11))
    return source.check_labels(stretch, only_some(stretch.stages, random, count))


def corrections(source: Source, random: Random) -> set[str]:
    stretch = full_part(source, random, 15)
    source.score(stretch, "plain")
    wrong = np.flatnonzero(read_labels(source.folder / "out.tsv") != stretch.stages)
    chosen = random.permutation(wrong)[: random.integers(10, 200)]
    stages = np.full_like(stretch.stages, "Unscored")
    stages[chosen] = stretch.stages[chosen]
    return source.check_labels(stretch, stages)


def no_labels(source: Source, random: Random, model: str, options: tuple[str, ...]) -> set[str]:
    stretch = source.day(random).random_part(random, 10)
    codes = source.score(stretch, model, *options)
    truths = stretch.stages[read_labels(source.folder / "out.tsv") == "REM"]
    if "unlikely-rem" in codes and np.mean(truths == "REM") < MIN_RIGHT_REM:
        return {DESERVED}
    return codes


def foreign_labels(source: Source, random: Random, count: int | None = None) -> set[str]:
    first, second = (int(i) for i in np.resize(random.permutation(len(source.animals)), 2))
    stages = full_part(source, random, 30, first).stages
    day = source.day(random, second)
    stages = stages[: len(day.stages)]
    stretch = day.part(int(random.integers(len(day.stages) - len(stages) + 1)), len(stages))
    return source.check_labels(stretch, only_some(stages, random, count) if count else stages)


def shifted_labels(source: Source, random: Random, low: int, high: int) -> set[str]:
    stretch = full_part(source, random, 60)
    shift = min(int(random.integers(low, high + 1)), len(stretch.stages) // 3)
    count = len(stretch.stages) - shift
    early, late = stretch.part(0, count), stretch.part(shift, count)
    signal, labels = (early, late) if random.random() < 0.5 else (late, early)
    return source.check_labels(signal, labels.stages)


def exchanged_labels(source: Source, random: Random) -> set[str]:
    stretch = full_part(source, random, 30)
    order = [(1, 0, 2), (0, 2, 1), (2, 1, 0), (1, 2, 0), (2, 0, 1)][random.integers(5)]
    stages = stretch.stages.copy()
    for stage, position in zip(STAGES, order):
        stages[stretch.stages == stage] = STAGES[position]
    return source.check_labels(stretch, stages)


def calibrated(source: Source, random: Random, gain: float = 1, few: bool = False,
               other_animal: bool = False) -> set[str]:
    first, second = (int(i) for i in np.resize(random.permutation(len(source.animals)), 2))
    known = full_part(source, random, 15, first)
    model = str(random.choice(["bands", "spectra"]))
    stages = only_some(known.stages, random, 5) if few else known.stages
    calibration = source.folder / "calibration.h5"
    run("calibrate", *known.write(source.folder / "known"), "--out", calibration, "--force",
        "--model", source.folder / f"{model}.h5",
        "--labels", write_labels(source.folder / "in.tsv", stages))
    days = source.animals[second if other_animal else first]
    others = [day for day in days if not np.shares_memory(day.stages, known.stages)] or days
    factor = gain ** int(random.choice([-1, 1]))
    stretch = others[0].random_part(random, 10).amplified(factor, factor)
    return source.score(stretch, model, "--calibration", calibration)


def changed_within(source: Source, random: Random, eeg: float, emg: float) -> set[str]:
    stretch = source.day(random).random_part(random, 60)
    sign = int(random.choice([-1, 1]))
    first = int(len(stretch.stages) * random.uniform(0.2, 0.8))
    return source.score(stretch.amplified(eeg**sign, emg**sign, first), "plain")


def swapped(source: Source, random: Random) -> set[str]:
    stretch = source.day(random).random_part(random, 5)
    return source.score(replace(stretch, values=stretch.values[:, :, ::-1]), "plain")


@dataclass(frozen=True)
class Row:
    name: str
    trial: Callable[[Source, Random], set[str]]
    codes: tuple[str, ...]
    is_right: bool = False
    only: tuple[str, ...] = ()  # The sources that can make this input; empty for all.


LONG = ("simulated", "real band powers")
ROWS = [
    Row("All labels", as_recorded, (*LABEL_CODES, "signal-change", "swapped-channels"), True),
    Row("All labels, no EMG", without_emg, LABEL_CODES, True),
    Row("3 to 10 labels of each stage", few_labels, LABEL_CODES, True),
    Row("Corrections alone", corrections, LABEL_CODES, True),
    Row("Own calibration", calibrated, CALIBRATION_CODES, True),
    Row("Own calibration from 15 labels", partial(calibrated, few=True), CALIBRATION_CODES, True),
    Row("No labels: robust-hmm", partial(no_labels, model="robust-hmm", options=()),
        REM_CODES, True),
    Row("No labels: auto", partial(no_labels, model="spectra", options=("--standardize", "auto")),
        REM_CODES, True),
    Row("Foreign labels", foreign_labels, LABEL_CODES, only=LONG),
    Row("Foreign labels, 10 of each stage", partial(foreign_labels, count=10), LABEL_CODES,
        only=LONG),
    Row("Labels shifted by 1 epoch", partial(shifted_labels, low=1, high=1), LABEL_CODES),
    Row("Labels shifted by 2 to 15 epochs", partial(shifted_labels, low=2, high=15), LABEL_CODES),
    Row("Labels shifted by 1 to 60 min", partial(shifted_labels, low=15, high=900), LABEL_CODES),
    Row("Labels exchanged", exchanged_labels, LABEL_CODES),
    Row("Foreign calibration", partial(calibrated, other_animal=True), CALIBRATION_CODES,
        only=("simulated",)),
    Row("Gain 1.4 since the calibration", partial(calibrated, gain=1.4), CALIBRATION_CODES),
    Row("Gain 1.4 within the recording", partial(changed_within, eeg=1.4, emg=1.4),
        ("signal-change",), only=LONG),
    Row("EMG gain 3 within the recording", partial(changed_within, eeg=1, emg=3),
        ("signal-change",), only=LONG),
    Row("Channels swapped", swapped, ("swapped-channels",), only=("simulated", "real mouse")),
]


def sources_in(folder: Path) -> list[Source]:
    animals = []
    for seed, start in ((11, "07:00"), (12, "19:00")):
        out = folder / f"simulated-{seed}"
        run("simulate", "--out", out, "--subjects", "10", "--recordings", "2", "--hours", "3",
            "--rate", "128", "--seed", str(seed), "--start", start)
        for m in range(1, 11):
            files = sorted(out.glob(f"m{m}-day*.edf"))
            animals.append([read_recording(file, file.with_suffix(".tsv")) for file in files])
    sources = [Source("simulated", animals, folder)]
    if "DORMOUSE_TEST_DATA" in os.environ:
        data = Path(os.environ["DORMOUSE_TEST_DATA"])
        mouse = read_recording(data / "real-mouse/mouse.edf", data / "real-mouse/mouse_events.tsv")
        days = [read_band_powers(data / f"band-powers/{day}.csv")
                for day in ("baseline", "recovery")]
        sources.append(Source("real mouse", [[mouse]], folder))
        sources.append(Source("real band powers", [days], folder))
    return sources


def measure(source: Source, row: Row, trials: int) -> bool:
    """Prints one row of the table, and returns whether it keeps to the limit on false warnings."""
    random = np.random.default_rng(zlib.crc32(f"{source.name} {row.name}".encode()))
    found = [row.trial(source, random) & set(row.codes) for _ in range(trials)]
    counts = Counter(code for codes in found for code in codes)
    each = ", ".join(f"`{code}` {count}" for code, count in sorted(counts.items()))
    warned = sum(map(bool, found))
    print(f"| {row.name} | {source.name} | {warned} of {trials} | {each} |", flush=True)
    del counts[DESERVED]
    return not row.is_right or max(counts.values(), default=0) < MAX_FALSE_SHARE * trials


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=100, help="halved for wrong input")
    parser.add_argument("words", nargs="*")
    arguments = parser.parse_args()
    passed = True
    with tempfile.TemporaryDirectory() as folder:
        os.environ["DORMOUSE_CACHE"] = str(Path(folder) / "cache")
        print("| Input | Signal | Warned | By code |\n|---|---|---|---|")
        for source in sources_in(Path(folder)):
            source.train()
            for row in ROWS:
                chosen = any(word in row.name for word in arguments.words or [""])
                if chosen and source.name in (row.only or (source.name,)):
                    passed &= measure(source, row, arguments.trials // (1 if row.is_right else 2))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
