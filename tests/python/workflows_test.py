"""Training, experiments, features and the analysis give what their commands give."""

import json
import unittest
from pathlib import Path

import h5py
import numpy as np
import pandas as pd

import dormouse
from package_case import DATASET, EDF, LABELS, RATE, PackageCase, command, scored, scored_by_command


class Workflows(PackageCase):
    def test_train_and_calibrate(self):
        mixture = {"standardize": "mixture"}
        trained = dormouse.train(DATASET, "ours.h5", model="lda", set=mixture, quiet=True)
        command("train", DATASET, "--out=theirs.h5", "--model=lda", "--set=standardize=mixture")
        self.assertTrue(trained.simulated and trained.report.exists())
        arrays = {"eeg": self.eeg, "emg": self.emg, "rate": RATE}
        calibration = dormouse.calibrate(**arrays, model=trained, labels=LABELS, out="c.h5")
        self.assertEqual(
            scored(EDF, model=trained, calibration=calibration),
            scored_by_command(EDF, "--model", "theirs.h5", "--labels", LABELS, "--rescore"),
        )
        with self.refuses("ours.h5.*force"):
            dormouse.train(DATASET, "ours.h5", model="logistic")

    def test_run(self):
        experiment = {"dataset": DATASET, "split": {"kind": "subjects"}, "models": ["mcs"]}
        Path("e.yaml").write_text(json.dumps(experiment))
        changes = {"models": ["lda", {"name": "it's: odd", "preset": "logistic"}], "split.folds": 3}
        results = dormouse.run("e.yaml", "ours", set=changes, quiet=True)
        self.assertEqual(list(results.metrics["models"]), ["lda", "it's: odd"])
        flags = ["--set", "models=[lda]", "--set", "split.folds=3", "--json"]
        theirs = json.loads(command("run", "e.yaml", "--out", "theirs", *flags))
        self.assertEqual(
            results.metrics["models"]["lda"]["confusion"], theirs["models"]["lda"]["confusion"]
        )
        self.assertEqual(results.report.resolve(), Path("ours/report.html").resolve())
        self.assertIn("lda", str(results))

    def test_features(self):
        command("features", DATASET, "--model", "lda", "--out", "features")
        found = dormouse.features(DATASET, model="lda")
        self.assertEqual([one.recording for one in found], ["m1-day1", "m2-day1", "m3-day1"])
        with h5py.File("features/m1-day1.h5") as file:
            np.testing.assert_array_equal(found[0].to_dataframe(), file["features"][:])
            np.testing.assert_array_equal(dormouse.features(EDF, model="lda"), file["features"][:])

    def test_a_cohort(self):
        rows = [f"00{i},NA,mice/m{i}-day1.edf,4\n" for i in (1, 2, 3)]
        Path("lab.csv").write_text("id,group,signal,epoch_seconds\n" + "".join(rows))
        first = dormouse.score("lab.csv", out="scored", quiet=True)
        again = dormouse.score("lab.csv", out="scored", quiet=True)  # Nothing is left to do.
        self.assertEqual([h.stages.tolist() for h in first], [h.stages.tolist() for h in again])
        analysis = dormouse.analyze("scored/dataset.yaml", "study", quiet=True)
        table = analysis.table("stages").query("period == 'all' and recording == '001'")
        expected = pd.Series(first[0].stages).value_counts() * 4 / 60
        np.testing.assert_allclose(table.minutes, expected[table.stage], rtol=1e-4)
        self.assertEqual(len(table), 3)
        with self.refuses("Choose from.*stages"):
            analysis.table("stage")


if __name__ == "__main__":
    unittest.main()
