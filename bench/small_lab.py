"""Trains on four simulated mice of two hours and tests on four others, under three seeds.

Usage: small_lab.py [MODEL]...
The mice's gains are spread further than the simulator's. `best` is `train` with no model.
"""

import json
import sys
from pathlib import Path

import numpy as np

import general_cases as cases
import inputs
from harness import FOLDER, dormouse, run
from lab_model import accuracy

GAINS = (0.6, 1.5, 1, 0.8, 1.6, 0.55, 1.2, 0.9)
WORK = FOLDER / "small-lab"
MODELS: dict[str, list[str]] = {
    "best": [],
    "ssann": ["--model=ssann"],
    "context": ["--model=context"],
    "spindle": ["--model=spindle"],
    "rawcnn-small": ["--model=rawcnn-small", "--set=stages=[Wake, NREM, REM]"],
}


def manifest(name: str, mice: range, factor: float = 1) -> Path:
    folder = inputs.simulation(8, 2, 4, "--seed=31", rate=256).parent
    rows = []
    for i in mice:
        whole = cases.from_simulator(folder / f"m{i}-day1.edf")
        file = cases.excerpt(whole, np.arange(len(whole.truth))).file
        np.save(WORK / f"{name}-m{i}.npy", np.load(file) * np.float32(factor * GAINS[i - 1]))
        rows.append({"signal": f"{name}-m{i}.npy", "labels": str(whole.file.with_suffix(".tsv"))})
    reading = {"epoch_seconds": 4, "rate": 256, "eeg": 1, "emg": 2, "unit": "uV", "simulated": True}
    path = WORK / f"{name}.yaml"
    path.write_text(json.dumps(reading | {"recordings": rows}))
    return path


def main() -> None:
    for folder in (WORK, cases.SCRATCH):
        folder.mkdir(parents=True, exist_ok=True)
    training = manifest("training", range(1, 5))
    tests = manifest("test", range(5, 9)), manifest("louder", range(5, 9), 3)
    model = WORK / "model.h5"
    print("| Model | Seed | Seconds | Accuracy | At three times the gain |")
    for name in sys.argv[1:] or MODELS:
        for seed in (1, 2, 3):
            options = [*MODELS[name], f"--seed={seed}", "--force"]
            seconds = run(dormouse("train", training, *options, "--out", model)).seconds
            figures = [f"{accuracy(model, test) / 100:.3f} |" for test in tests]
            print(f"| {name} | {seed} | {seconds:.0f} |", *figures, flush=True)


if __name__ == "__main__":
    main()
