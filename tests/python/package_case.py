"""What the package's tests share: simulated mice, and the command line to compare with."""

import contextlib
import csv
import json
import os
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path

import mne

import dormouse

RATE = 128
EDF, LABELS, DATASET = "mice/m1-day1.edf", "mice/m1-day1.tsv", "mice/dataset.yaml"
QUICK_NETWORK = {"training.max_passes": 2, "classifier.window": 3}


def command(*arguments):
    done = subprocess.run(
        [os.environ["DORMOUSE"], *map(str, arguments)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def stages_in(path):
    with open(path, newline="") as file:
        return [row["stage"] for row in csv.DictReader(file, delimiter="\t")]


def scored_by_command(*arguments):
    """Gives the stages and the warnings' codes."""
    [result] = json.loads(command("score", *arguments, "--out", "cli.tsv", "--force", "--json"))
    return stages_in("cli.tsv"), sorted(warning["code"] for warning in result["warnings"])


def scored(*arguments, **keywords):
    """Gives the same from the package, once it has seen that each warning was also raised."""
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        hypnogram = dormouse.score(*arguments, quiet=True, **keywords)
    codes = sorted(warning.code for warning in hypnogram.warnings)
    assert codes == sorted(w.message.code for w in raised if w.category is dormouse.DormouseWarning)
    return hypnogram.stages.tolist(), codes


def read_raw(path=EDF):
    return mne.io.read_raw_edf(path, verbose="error")


def script(text):
    """Gives the command that runs `text` in a fresh interpreter."""
    return [sys.executable, "-B", "-c", text]


class PackageCase(unittest.TestCase):
    """The tests of a class work in one folder, which has three mice of an hour."""

    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.enterClassContext(contextlib.chdir(folder))
        os.environ["DORMOUSE_CACHE"] = str(folder / "cache")
        command("simulate", "--out", "mice", "--subjects", 3, "--hours", 1, "--rate", RATE)
        cls.eeg, cls.emg = read_raw().get_data() * 1e6

    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", dormouse.DormouseWarning)

    def refuses(self, message):
        return self.assertRaisesRegex(dormouse.InputError, message)
