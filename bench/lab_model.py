"""The time until a lab has its model, and how well that does on mice that it has not seen."""

import json
import shutil
from pathlib import Path

import first_release
import inputs
from harness import FOLDER, Command, Figure, dormouse, run


def accuracy(model: Path, dataset: Path) -> float:
    """In percent. A model that needs labels of each animal gets ten minutes, as in any study."""
    study = {"dataset": str(dataset), "split": "all", "models": [{"name": "m", "file": str(model)}]}
    file = FOLDER / "held-out.yaml"
    file.write_text(json.dumps(study))
    answer = run(dormouse("run", file, "--out", FOLDER / "held-out", "--force", "--json"))
    return 100 * float(json.loads(answer.output)["models"]["m"]["accuracy"])


def from_empty_cache(command: Command) -> float:
    shutil.rmtree(FOLDER / "cache", ignore_errors=True)
    return run(command).seconds


def measure() -> list[Figure]:
    mice, others = inputs.simulation(5, 4, 4, "--seed=5"), inputs.simulation(4, 4, 4, "--seed=6")
    ours, theirs = FOLDER / "lab.h5", FOLDER / "lab-first-release.h5"
    their_seconds = from_empty_cache(
        first_release.dormouse("train", mice, "--model=ssann", "--out", theirs, "--force")
    )
    our_seconds = from_empty_cache(dormouse("train", mice, "--out", ours, "--force"))
    their_accuracy = accuracy(theirs, others)
    name = first_release.COMMIT
    return [
        Figure(f"{name} trains ssann", their_seconds, "s"),
        Figure("train with no model", our_seconds, "s"),
        Figure(f"time against {name}", our_seconds / their_seconds, "x", at_most=0.25),
        Figure(f"accuracy of {name}", their_accuracy, "%"),
        Figure("accuracy", accuracy(ours, others), "%", at_least=round(their_accuracy - 0.5, 2)),
    ]
