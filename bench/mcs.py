"""The multiple classifier system, trained on 720 epochs of a day at 200 Hz and run on all of it."""

from pathlib import Path

import inputs
from harness import FOLDER, Figure, best_of, python
from scoring import agreement, score_command

LABELLED_EPOCHS = 720


def measure() -> list[Figure]:
    recording = inputs.simulation(1, 24, 4, "--seed=2", rate=200).with_name("m1-day1.edf")
    header, *rows = recording.with_suffix(".tsv").read_text().splitlines(keepends=True)
    labels = FOLDER / "mcs-labels.tsv"
    labels.write_text(header + "".join(rows[:: len(rows) // LABELLED_EPOCHS]))

    our_file, their_file = FOLDER / "mcs-dormouse.tsv", FOLDER / "mcs-baseline.tsv"
    options: list[str | Path] = ["--labels", labels, "--rescore"]
    ours = best_of(3, score_command(recording, Path("mcs"), our_file, *options))
    theirs = best_of(3, python("mcs_baseline.py", recording, labels, their_file))
    return [
        Figure("baseline time", theirs.seconds, "s"),
        Figure("dormouse time", ours.seconds, "s"),
        Figure("speed against the baseline", theirs.seconds / ours.seconds, "x", at_least=10),
        Figure("baseline peak memory", theirs.megabytes, "MB"),
        Figure("dormouse peak memory", ours.megabytes, "MB"),
        *agreement(our_file, their_file),
    ]
