"""Stores a file of every kind with a released program, with the answers that it gives for them.

Usage: make_fixtures.py PROGRAM FOLDER

Run it once for a release that brings a new format, and name the folder after that commit. The
signal is simulated, and the models are kept tiny, so they are no good for scoring animals.
"""

import csv
import io
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

BRIEF = ["training.max_passes=6", "training.batch_size=16", "training.optimizer.learning_rate=0.01"]
FEW = ["classifier.members=3"]
PLAIN = "bayes kmeans knn lda logistic mlp robust-hmm segway svm tree".split()
MODELS = {name: (name, []) for name in PLAIN} | {
    "knn-subspace": ("knn-subspace", FEW),
    "tree-bag": ("tree-bag", FEW),
    "tree-subspace": ("tree-subspace", FEW),
    "average": ("mcs", ["members=[lda, bayes]", "smooth=viterbi", "reject.confidence=0.6"]),
    "standard": ("lda", ["standardize=standard"]),
    "robust": ("lda", ["standardize=robust"]),
    "mixture": ("lda", ["standardize=mixture"]),
    "auto": ("lda", ["standardize=auto"]),
    "ssann": ("ssann", [*BRIEF, "classifier={window: 3, filters: [2, 2]}"]),
    "spindle": ("spindle", [*BRIEF, "classifier={window: 1, filters: 2, units: 8}"]),
    "rawcnn": (
        "rawcnn-small",
        [*BRIEF, "stages=[Wake, NREM, REM]", "classifier={filters: 4, units: 8}"],
    ),
}
EXPERIMENT = """name: stored
dataset: {simulate: {subjects: 2, hours: 0.4, rate: 128, seed: 5}}
split: {kind: fixed, test: m2}
calibration: {minutes: 2}
models: [{preset: lda, standardize: mixture}]
"""


def training(name):
    preset, settings = MODELS[name]
    sets = [word for setting in settings for word in ("--set", setting)]
    return ["train", "dataset.yaml", "--model", preset, *sets, "--threads", "1"]


def answer_of(events):
    """The stage and the confidence of each epoch, in a form that is short to store."""
    rows = list(csv.DictReader(io.StringIO(events), delimiter="\t"))
    return {
        "stages": "".join(row["stage"][0] for row in rows),
        "confidence": " ".join(row["confidence"][:5] for row in rows),
    }


def main(program, folder):
    def run(*arguments):
        return subprocess.run([program, *arguments], check=True, stdout=subprocess.PIPE, text=True)

    folder.mkdir()
    os.chdir(folder)
    os.environ["DORMOUSE_CACHE"] = "/tmp/dormouse-cache"  # which the results name
    run("simulate", "--out=sim", "--subjects=1", "--hours=0.2", "--rate=128", "--start=12:00",
        "--seed=7")
    for suffix in (".edf", ".tsv"):
        shutil.move("sim/m1-day1" + suffix, "mouse" + suffix)
    shutil.rmtree("sim")
    Path("dataset.yaml").write_text(
        "epoch_seconds: 4\nsimulated: true\nrecordings: [{signal: mouse.edf, labels: mouse.tsv}]\n"
    )

    labelled = ["--labels", "mouse.tsv", "--rescore"]
    requests = {name: ["--model", f"models/{name}.h5", *labelled] for name in MODELS}
    for name in MODELS:
        run(*training(name), "--out", f"models/{name}.h5")
    requests["auto"] = ["--model", "models/auto.h5"]
    calibrated = ["--model", "models/ssann.h5"]
    run("calibrate", "mouse.edf", *calibrated, "--labels=mouse.tsv", "--out=calibration.h5")
    requests["calibration"] = [*calibrated, "--calibration", "calibration.h5"]

    checkpoint = Path("resumed.h5.checkpoints/network-0.h5")
    with subprocess.Popen([program, *training("ssann"), "--out=resumed.h5"]) as interrupted:
        while not checkpoint.exists():
            time.sleep(0.001)
        interrupted.kill()
    for leftover in set(checkpoint.parent.iterdir()) - {checkpoint}:
        leftover.unlink()

    Path("experiment.yaml").write_text(EXPERIMENT)
    run("run", "experiment.yaml", "--out=results")
    shutil.rmtree("results/.tasks")
    requests["results"] = ["--model", "results/models/lda/test.h5", *labelled]

    answers = {
        name: {"options": options, **answer_of(run("score", "mouse.edf", *options).stdout)}
        for name, options in requests.items()
    }
    Path("answers.json").write_text(json.dumps(answers, indent=1) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
