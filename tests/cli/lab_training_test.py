"""Training with a verdict, the audit of labels, and several EEG channels, as a lab meets them."""

import json
import os
import unittest

import numpy as np
import pandas as pd

from lab import Lab, read_signals

HAS_TORCH = os.environ["DORMOUSE_TRAINS_NETWORKS"] == "1"


class Verdict(Lab):
    def setUp(self):
        super().setUp()
        self.simulate(subjects=3, hours=1)

    def train(self, *options):
        return self.json("train", "mice/dataset.yaml", "--out", "lab.h5", "--force", *options)

    def test_its_figures_are_those_of_animals_that_were_left_out(self):
        verdict = self.train("--model", "lda")["verdict"]
        self.manifest("two.yaml", [self.mouse(1), self.mouse(2)])
        self.run_program("train", "two.yaml", "--model", "lda", "--out", "two.h5")
        self.run_program("score", "mice/m3-day1.edf", "--model", "two.h5", "--out", "m3.tsv")
        third = next(animal for animal in verdict["animals"] if animal["name"] == "m3")
        self.assertAlmostEqual(third["accuracy"], self.accuracy("mice/m3-day1.tsv", "m3.tsv"))
        self.run_program("score", *self.folder.glob("mice/*.edf"), "--out", "general")
        untrained = [self.accuracy(f"mice/m{i}-day1.tsv", f"general/m{i}-day1.tsv") for i in "123"]
        self.assertAlmostEqual(verdict["general"]["accuracy"], np.mean(untrained))

        facts = self.json("info", "lab.h5")
        self.assertEqual(facts["verdict"], verdict)
        self.assertEqual([one["subject"] for one in facts["learnt_from"]], ["m1", "m2", "m3"])
        self.assertEqual(len({one["checksum"] for one in facts["learnt_from"]}), 3)
        shown = f"{100 * verdict['model']['accuracy']:.1f}%"
        self.assertIn(shown, self.run_program("info", "lab.h5").stdout)
        self.assertIn(shown, (self.folder / "lab.h5.html").read_text())

    def test_an_animal_that_was_seen_under_another_name_is_warned_of(self):
        (self.folder / "copy.edf").write_bytes((self.folder / "mice/m1-day1.edf").read_bytes())
        self.manifest(
            "two.yaml", [self.mouse(1), self.mouse(1) | {"id": "x", "signal": "copy.edf"}]
        )
        result = self.json("train", "two.yaml", "--model=lda", "--out=two.h5")
        self.assertIn("verdict-too-kind", self.codes(result))
        self.assertFalse(result["verdict"]["of_other_animals"])

    def test_a_model_that_sees_gain_is_told_so(self):
        result = self.train("--model", "lda")
        self.assertIn("no-better-than-general", self.codes(result))
        self.assertIn("standardize=mixture", result["verdict"]["advice"][0])

    def test_one_animal_is_tested_on_stretches_and_its_name_stays_text(self):
        self.manifest("one.yaml", [self.mouse(1) | {"subject": "<b>m1"}])
        verdict = self.json("train", "one.yaml", "--model=lda", "--out", "one.h5")["verdict"]
        self.assertFalse(verdict["of_other_animals"])
        self.assertIn("Label more animals", " ".join(verdict["advice"]))
        self.assertNotIn("<b>", (self.folder / "one.h5.html").read_text())

    @unittest.skipUnless(HAS_TORCH, "needs libtorch")
    def test_a_network_that_has_learnt_nothing_is_warned_of(self):
        layers = "classifier.layers=[{kind: dense, units: 1}, {kind: dropout, rate: 0.999}, relu]"
        settings = ["training.max_passes=1", "training.rebalance=none", "standardize=none", layers]
        settings += ["classifier.clip=1e-9", "training.batch_size=16"]
        result = self.train("--model=ssann", *(f"--set={one}" for one in settings))
        self.assertIn("model-gives-one-stage", self.codes(result))

    def test_with_no_model_it_learns_the_labs_own_rule(self):
        # In this lab, the first six epochs of each bout of REM count as NREM.
        self.simulate(subjects=2, hours=1)
        for file in self.folder.glob("mice/*.tsv"):
            labels = pd.read_csv(file, sep="\t")
            early = (labels.stage == "REM") & (labels.stage.shift(6) != "REM")
            labels.assign(stage=labels.stage.mask(early, "NREM")).to_csv(
                file, sep="\t", index=False
            )
        verdict = self.train()["verdict"]
        names = [one["name"] for one in verdict["candidates"]]
        if not HAS_TORCH:
            return self.assertEqual(names, ["mcs"])
        self.assertEqual(names, ["general, fine-tuned", "ssann", "mcs", "average"])
        best = max(one["accuracy"] for one in verdict["candidates"])
        self.assertGreater(verdict["model"]["accuracy"], best - 0.005)
        self.assertGreater(verdict["model"]["accuracy"], verdict["general"]["accuracy"])
        self.assertIn("<svg", (self.folder / "lab.h5.html").read_text())

    @unittest.skipUnless(HAS_TORCH, "needs libtorch")
    def test_with_no_model_it_is_brief_where_general_fits_already(self):
        self.simulate(subjects=2, hours=4)
        done = self.run_program("train", "mice/dataset.yaml", "--out=lab.h5", "--json")
        verdict = json.loads(done.stdout)["verdict"]
        self.assertIn("trained briefly", done.stderr)
        self.assertEqual((len(verdict["candidates"]), len(verdict["animals"])), (4, 1))
        self.assertGreater(verdict["model"]["accuracy"], 0.96)

    @unittest.skipUnless(HAS_TORCH, "needs libtorch")
    def test_an_average_may_hold_general(self):
        members = "[{preset: general, classifier: {fine_tune: true}, training: {steps: 2}}, "
        members += "{preset: lda, standardize: mixture}]"
        (self.folder / "average.yaml").write_text(f"members: {members}")
        self.assertGreater(self.train("--model=average.yaml")["verdict"]["model"]["accuracy"], 0.95)
        options = ["--model=lab.h5", "--standardize=auto", "--out=m1.tsv"]
        self.run_program("score", "mice/m1-day1.edf", *options)
        self.assertGreater(self.accuracy("mice/m1-day1.tsv", "m1.tsv"), 0.95)


class Audit(Lab):
    def spoil(self, file, column, names, seed):
        """Gives 3% of the epochs another stage, in short runs, and returns their onsets."""
        separator = "\t" if file.suffix == ".tsv" else ","
        table = pd.read_csv(file, sep=separator)
        true = table[column].to_numpy()
        spoiled = true.copy()
        random = np.random.default_rng(seed)
        while np.mean(spoiled != true) < 0.03:
            first = random.integers(len(true) - 8)
            run = slice(first, first + random.integers(1, 8))
            wrong = random.choice([name for name in names if name != true[first]])
            spoiled[run] = np.where(np.isin(true[run], names), wrong, true[run])
        table.assign(**{column: spoiled}).to_csv(
            self.folder / file.name, sep=separator, index=False
        )
        return 4 * np.flatnonzero(spoiled != true)

    def share_found(self, spoiled):
        self.run_program("audit", "lab.yaml", "--out", "suspects.tsv")
        suspects = pd.read_csv(self.folder / "suspects.tsv", sep="\t")
        self.assertEqual(list(suspects), "recording onset duration stage suggested score".split())
        self.assertTrue(suspects.score.is_monotonic_decreasing)
        first = suspects[: 2 * len(spoiled)]
        return len(spoiled & set(zip(first.recording, first.onset))) / len(spoiled)

    def test_finds_spoiled_labels_and_cleaning_leaves_them_in_the_test(self):
        self.simulate(subjects=2, hours=2)
        spoiled = set()
        for i in (1, 2):
            onsets = self.spoil(self.folder / f"mice/m{i}-day1.tsv", "stage", self.STAGES, i)
            spoiled |= {(f"m{i}", onset) for onset in onsets if i == 1 or onset >= 1800}
        second = self.mouse(2) | {"labels": "m2-day1.tsv", "crop": {"start_hours": 0.5}}
        self.manifest("lab.yaml", [self.mouse(1) | {"labels": "m1-day1.tsv"}, second])
        self.assertGreater(self.share_found(spoiled), 0.95)

        tree = {"preset": "tree", "standardize": "mixture"}
        clean = tree | {"name": "clean", "training": {"labels": "clean"}}
        study = {"name": "s", "dataset": "lab.yaml", "split": {"kind": "fixed", "test": "m2"}}
        (self.folder / "study.yaml").write_text(json.dumps(study | {"models": [tree, clean]}))
        models = self.json("run", "study.yaml", "--out", "results")["models"]
        self.assertEqual(models["clean"]["epochs"], models["tree"]["epochs"])
        self.assertGreater(models["clean"]["accuracy"], models["tree"]["accuracy"])

    def test_finds_spoiled_labels_of_the_real_band_powers(self):
        spoiled = set()
        for day in ("baseline", "recovery"):
            onsets = self.spoil(self.real(f"band-powers/{day}.csv"), "Stage", ["W", "NR", "R"], 7)
            spoiled |= {(day, onset) for onset in onsets}
        self.manifest("lab.yaml", [{"table": "baseline.csv"}, {"table": "recovery.csv"}])
        self.assertGreaterEqual(self.share_found(spoiled), 0.97)

    def test_names_shifted_labels_and_another_scorer(self):
        self.simulate(subjects=6, hours=2)
        rules = {
            2: lambda stage: stage.shift(1).bfill(),
            4: lambda stage: stage.mask((stage == "REM") & (stage.shift(8) != "REM"), "NREM"),
        }
        for i, rule in rules.items():
            file = self.folder / f"mice/m{i}-day1.tsv"
            labels = pd.read_csv(file, sep="\t")
            labels.assign(stage=rule(labels.stage)).to_csv(file, sep="\t", index=False)
        result = self.json("audit", "mice/dataset.yaml", "--out", "suspects.tsv")
        found = {
            one["recording"]: one["findings"] for one in result["recordings"] if one["findings"]
        }
        self.assertEqual(found, {"m2-day1": ["labels-shifted"], "m4-day1": ["scorer-differs"]})
        labels = "mice/m1-day1.tsv"
        self.run_program("audit", "mice/dataset.yaml", "--out", labels, "--force", status=2)


class SeveralChannels(Lab):
    def setUp(self):
        super().setUp()
        self.simulate(subjects=1, hours=1)
        eeg, emg = read_signals(self.folder / "mice/m1-day1.edf")
        random = np.random.default_rng(1)
        noise = np.convolve(random.normal(0, 20, len(eeg)), np.ones(8), "same")
        first, second = eeg.copy(), 4 * eeg + noise
        first[: len(eeg) // 4] = 0
        second[-(len(eeg) // 4):] = 0
        np.save(self.folder / "leads.npy", np.c_[emg, first, second, noise, 0 * eeg].astype("f4"))

    def score(self, channels, *options):
        flags = ["--rate=128", "--emg=1", *(f"--eeg={channel}" for channel in channels)]
        (result,) = self.json("score", "leads.npy", *flags, "--out=out.tsv", "--force", *options)
        return pd.read_csv(self.folder / "out.tsv", sep="\t"), self.codes(result)

    def test_each_epoch_is_the_mean_of_the_channels_that_can_be_read(self):
        columns = ["p_Wake", "p_NREM", "p_REM"]
        alone = [self.score(channel)[0][columns] for channel in "23"]
        both, codes = self.score("23")
        self.assertNotIn("faulty-signal", codes)
        np.testing.assert_allclose(both[columns], np.nanmean(alone, axis=0), atol=2e-4)
        self.assertGreater(self.accuracy("mice/m1-day1.tsv", "out.tsv"), 0.95)
        with_faulty, codes = self.score("4253")
        self.assertEqual(codes.count("eeg-channel-left-out"), 2)
        self.assertTrue(with_faulty.equals(both))

    def test_each_channel_is_calibrated_by_itself(self):
        leads = {"signal": "leads.npy", "rate": 128, "emg": 1, "eeg": [2, 3]}
        self.manifest("lab.yaml", [leads | {"labels": "mice/m1-day1.tsv"}])
        self.run_program(
            "train", "lab.yaml", "--model=lda", "--set=standardize=mixture", "--out=m.h5"
        )
        flags = ["leads.npy", "--rate=128", "--emg=1", "--model=m.h5", "--eeg=2"]
        labels = "--labels=mice/m1-day1.tsv"
        self.run_program("calibrate", *flags, "--eeg=3", labels, "--out=both.h5")
        for channels in ("32", "3"):
            self.score(channels, "--model=m.h5", "--calibration=both.h5")
            self.assertGreater(self.accuracy("mice/m1-day1.tsv", "out.tsv"), 0.93)
        self.run_program("calibrate", *flags, "--eeg=5", labels, "--out=left.h5")
        self.assertIn(
            "eeg-channel-left-out", self.score("23", "--model=m.h5", "--calibration=left.h5")[1]
        )
        self.run_program("calibrate", *flags, labels, "--out=one.h5")
        refused = self.run_program("score", *flags, "--eeg=3", "--calibration=one.h5", status=2)
        self.assertIn("same --eeg channels", refused.stderr)


if __name__ == "__main__":
    unittest.main()
