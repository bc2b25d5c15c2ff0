"""Training: windows per second beside a PyTorch loop, and peak memory against dataset size."""

import re
import shutil
from pathlib import Path

import inputs
from harness import FOLDER, Figure, Measurement, dormouse, python, run

MODEL = FOLDER / "training.h5"
BATCH = 256
# The strengths of Grieger et al.'s experiments with augmentation.
AUGMENT = {"amplitude": 0.5, "sign_flip": 0.5, "warp": 0.05, "shift": 0.06}


def train(preset: str, dataset: Path, *settings: str) -> Measurement:
    assignments = [f"--set=training.{setting}" for setting in settings]
    return run(
        dormouse("train", dataset, "--model", preset, "--out", MODEL, "--force", *assignments)
    )


def side_by_side(preset: str, dataset: Path, steps: int, *settings: str) -> list[Figure]:
    """Both sides time `steps` batches with their making, after a warm-up, on the same network."""
    size = ["max_passes=2", f"batch_size={BATCH}", f"windows_per_pass={steps * BATCH}"]
    log = train(preset, dataset, *size, "validation_fraction=0", *settings).log
    ours = float(re.findall(r"Pass 2/2:.* (\d+) windows/s", log)[0])
    theirs = float(run(python("training_baseline.py", preset, MODEL, str(steps))).output)
    return [
        Figure("baseline", theirs, "windows/s"),
        Figure("dormouse", ours, "windows/s"),
        Figure("speed against the baseline", ours / theirs, "x", at_least=1.3),
    ]


def measure_ssann() -> list[Figure]:
    return side_by_side("ssann", inputs.simulation(3, 2, 2.5), 24)


def measure_rawcnn() -> list[Figure]:
    augment = [f"augment.{key}={value}" for key, value in AUGMENT.items()]
    return side_by_side("rawcnn", inputs.simulation(3, 2, 10, "--all-stages"), 2, *augment)


def peak_megabytes(days: int) -> float:
    """From an empty cache, so that taking the features counts too."""
    dataset = inputs.simulation(days, 24, 2.5, rate=128)
    shutil.rmtree(FOLDER / "cache", ignore_errors=True)
    return train("ssann", dataset, "max_passes=1", "windows_per_pass=32768").megabytes


def measure_memory() -> list[Figure]:
    one, ten = peak_megabytes(1), peak_megabytes(10)
    return [
        Figure("peak memory for 24 h", one, "MB"),
        Figure("peak memory for 240 h", ten, "MB"),
        Figure("240 h against 24 h", ten / one, "x", at_most=1.5),
    ]
