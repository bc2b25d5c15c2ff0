"""Parquet recordings that pandas and AccuSleePy wrote. Usage: parquet_test.py PROGRAM"""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
import pandas as pd

PROGRAM = sys.argv.pop(1)
RATE = 128


class Parquet(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        noise = np.random.default_rng(1).normal(0, 50, (600 * RATE, 2))
        self.frame = pd.DataFrame(noise.round(), columns=["eeg", "emg"])

    def dormouse(self, *arguments, status=0):
        variables = os.environ | {"DORMOUSE_CACHE": str(self.folder / "cache")}
        done = subprocess.run(
            [PROGRAM, *map(str, arguments)],
            cwd=self.folder,
            env=variables,
            capture_output=True,
            text=True,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr if status else done.stdout

    def test_any_type_and_grouping_scores_as_the_same_csv(self):
        self.frame.loc[5000:9000, "eeg"] = np.nan
        self.frame.to_csv(self.folder / "a.csv", index=False, na_rep="nan")
        expected = self.dormouse("score", "a.csv", "--rate", RATE)
        self.assertIn("Unscored", expected)
        for kind, rows in (("float64", 10**6), ("float32", 1000), ("Int16", 7777)):
            frame = self.frame.astype(kind).assign(comment="text")
            frame.to_parquet(self.folder / "a.parquet", row_group_size=rows)
            self.assertEqual(self.dormouse("score", "a.parquet", "--rate", RATE), expected)

    def test_timestamps_give_the_rate_and_the_start_and_keep_a_gap(self):
        seconds = pd.to_timedelta(self.frame.index / RATE, "s")
        frame = self.frame.set_index(pd.Timestamp("2025-03-13 07:00") + seconds)
        frame.drop(frame.index[100 * RATE:200 * RATE]).to_parquet(self.folder / "a.parquet")
        self.assertIn("2025-03-13", json.dumps(self.dormouse("info", "a.parquet", "--json")))
        stages = [
            row.split("\t")[2] for row in self.dormouse("score", "a.parquet").splitlines()[1:]
        ]
        self.assertEqual((len(stages), set(stages[25:50])), (150, {"Unscored"}))

    def test_a_missing_rate_and_a_cut_file_are_refused(self):
        file = self.folder / "a.parquet"
        self.frame.to_parquet(file)
        self.assertIn("--rate", self.dormouse("score", file, status=2))
        file.write_bytes(file.read_bytes()[:-50])
        self.assertIn("cut off", self.dormouse("score", file, "--rate", RATE, status=2))

    @unittest.skipUnless(os.environ.get("DORMOUSE_TEST_DATA"), "DORMOUSE_TEST_DATA is unset")
    def test_a_file_of_accusleepy(self):
        folder = Path(os.environ["DORMOUSE_TEST_DATA"], "accusleepy")
        flags = ["--rate", 256, "--epoch", 2.5, "--model", folder / "model.pth"]
        self.dormouse("import", flags.pop(), "--out", "m.h5")
        flags += ["m.h5", "--calibration", folder / "calibration.csv"]
        pd.read_parquet(folder / "first-minute.parquet").to_csv(self.folder / "a.csv", index=False)
        scored = self.dormouse("score", folder / "first-minute.parquet", *flags)
        self.assertEqual(len(scored.splitlines()), 25)
        self.assertEqual(scored, self.dormouse("score", "a.csv", *flags))


if __name__ == "__main__":
    unittest.main()
