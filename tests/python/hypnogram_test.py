"""A hypnogram as a file, a data frame, annotations and a plot."""

import pickle
import unittest
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from sklearn.metrics import accuracy_score, cohen_kappa_score

import dormouse
from package_case import EDF, LABELS, PackageCase, command, read_raw, stages_in

SHORT = dormouse.Hypnogram(["Wake", "Wake", "NREM", "REM", "Wake"], 2.5)


class Forms(PackageCase):
    def test_a_saved_file_is_the_commands(self):
        Path("some.tsv").write_text("".join(Path(LABELS).read_text().splitlines(True)[:200]))
        hypnogram = dormouse.score(EDF, labels="some.tsv", reject=0.05, quiet=True)
        for form, ending in {"bids": "tsv", "edf": "edf", "accusleepy": "csv"}.items():
            flags = ["--labels", "some.tsv", "--reject", 0.05, "--format", form]
            command("score", EDF, *flags, "--out", f"theirs.{ending}")
            saved = hypnogram.save(f"ours.{ending}", format=form)
            self.assertEqual(saved.read_bytes(), Path(f"theirs.{ending}").read_bytes())
        with self.refuses("ours.tsv.*force"):
            hypnogram.save("ours.tsv")
        frame, file = hypnogram.to_dataframe(), pd.read_table("theirs.tsv")
        self.assertEqual(list(frame), list(file))
        file["reason"] = file["reason"].fillna("")
        pd.testing.assert_frame_equal(frame, file, check_dtype=False, atol=1e-3)

    def test_annotations_are_bouts_that_a_raw_takes(self):
        annotations = SHORT.to_annotations()
        self.assertEqual(annotations.onset.tolist(), [0, 5, 7.5, 10])
        self.assertEqual(annotations.duration.tolist(), [5, 2.5, 2.5, 2.5])
        raw = read_raw().set_annotations(annotations)
        back = dormouse.read_hypnogram(raw.annotations)
        self.assertEqual((back.stages.tolist(), back.epoch_seconds), (SHORT.stages.tolist(), 2.5))

    def test_the_plot_has_a_bar_for_each_bout(self):
        ax = SHORT.plot(Figure().add_subplot())
        self.assertEqual(
            [text.get_text() for text in ax.get_yticklabels()], ["Wake", "NREM", "REM"]
        )
        seconds = [
            [(bar.get_extents().intervalx * 3600).round(6).tolist() for bar in row.get_paths()]
            for row in ax.collections
        ]
        self.assertEqual(seconds, [[[0, 5], [10, 12.5]], [[5, 7.5]], [[7.5, 10]]])

    def test_it_pickles_with_its_warnings(self):
        hypnogram = dormouse.score(eeg=self.eeg, rate=128, quiet=True)
        back = pickle.loads(pickle.dumps(hypnogram))
        np.testing.assert_array_equal(back.probabilities, hypnogram.probabilities)
        self.assertEqual([warning.code for warning in back.warnings], ["scored-without-emg"])

    def test_its_arrays_agree_in_length_and_cannot_be_changed(self):
        with self.refuses("confidence has the shape"):
            dormouse.Hypnogram(["Wake"], 4, confidence=[1, 1])
        with self.assertRaisesRegex(ValueError, "read-only"):
            SHORT.stages[0] = "Unscored"
        stages = SHORT.stages.copy()
        stages[0] = "Unscored"
        self.assertEqual(dormouse.Hypnogram(stages, 4).stages[0], "Unscored")


class Reading(PackageCase):
    def test_digits_need_codes_and_a_list_its_epoch(self):
        with self.refuses("codes"):
            dormouse.read_hypnogram([1, 2], epoch=4)
        with self.refuses("epoch"):
            dormouse.read_hypnogram(["Wake"])
        digits = np.array([1, 2, np.nan])
        found = dormouse.read_hypnogram(digits, epoch=10, codes={1: "REM", 2: "Wake"})
        self.assertEqual(found.stages.tolist(), ["REM", "Wake", "Unscored"])

    def test_a_stage_of_ones_own_survives(self):
        own = dormouse.Hypnogram(["Wake", "Cataplexy"], 4)
        back = dormouse.read_hypnogram(own.save("own.tsv"), stages=["Cataplexy"])
        self.assertEqual(dormouse.compare(own, back).stages, ["Wake", "Cataplexy"])

    def test_compare_agrees_with_scikit_learn(self):
        truth, hypnogram = stages_in(LABELS), dormouse.score(EDF, quiet=True)
        for reference in (LABELS, truth):
            comparison = dormouse.compare(reference, hypnogram, quiet=True)
            self.assertAlmostEqual(comparison.accuracy, accuracy_score(truth, hypnogram.stages))
            self.assertAlmostEqual(comparison["kappa"], cohen_kappa_score(truth, hypnogram.stages))


if __name__ == "__main__":
    unittest.main()
