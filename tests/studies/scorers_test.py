"""Outside scorers in an experiment: a command, a model file, and predictions."""

import json
import shutil
import sys
import unittest
from pathlib import Path

import h5py
import numpy as np

from bench_case import ROOT, STAGES, BenchCase, codes, rows_in, stages_in, write_events

MIXTURE = {"features": "bands", "standardize": "mixture"}


def command(name, *fault, **keys):
    return {"name": name, "command": [sys.executable, "centroids.py", *fault], **keys}


class Scorers(BenchCase):
    def setUp(self):
        super().setUp()
        shutil.copy(Path(__file__).with_name("centroids.py"), self.folder)
        (self.folder / "seen").mkdir()
        self.simulate()

    def seen(self, step):
        return sorted((self.folder / "seen").glob(step + "*"))

    def predictions(self, out):
        return {
            str(file.relative_to(self.folder / out)): file.read_text()
            for file in (self.folder / out / "predictions").rglob("*.tsv")
        }

    def test_spoilt_test_labels_reach_no_task_and_change_no_answer(self):
        self.simulate(2, "--seed", 9, out="other")
        self.dormouse(
            "train",
            "other/dataset.yaml",
            "--model",
            "lda",
            "--set",
            "standardize=mixture",
            "--out",
            "m.h5",
        )
        self.dormouse("score", "mice/m3-day1.edf", "--model", "segway", "--out", "made/m3-day1.tsv")
        models = [
            command("features", **MIXTURE),
            command("signal"),
            {"name": "file", "file": "m.h5"},
            {"name": "made", "predictions": "made/{recording}.tsv"},
        ]
        metrics = self.metrics(models=models)
        self.assertGreater(min(model["accuracy"] for model in metrics["models"].values()), 0.7)
        self.assertEqual(
            [model["training_seen"] for model in metrics["models"].values()],
            [True, True, False, False],
        )
        self.assertIn(
            "The training of “file”, “made” could not be seen",
            self.report().replace("“made”, “file”", "“file”, “made”"),
        )
        self.assertGreater(metrics["models"]["features"]["roc"]["Wake"]["area"], 0.9)
        self.assertIsNotNone(metrics["models"]["features"]["ece"])

        truth = np.array(stages_in(self.folder / "mice/m3-day1.tsv"))
        roles = np.array(
            [
                row["role"]
                for row in rows_in(self.folder / "out/folds.tsv")
                if row["recording"] == "m3-day1"
                for _ in range(int(row["duration"]) // 4)
            ]
        )
        for task in self.seen("score"):
            self.assertEqual(
                stages_in(task / "0-labels"),
                list(np.where(roles == "calibration", truth, "Unscored")),
            )
        for task in self.seen("fit"):
            self.assertEqual(
                [one["id"] for one in json.loads((task / "task.json").read_text())["recordings"]],
                ["m1-day1", "m2-day1"],
            )

        def contents():
            found = sorted(file.read_bytes() for file in (self.folder / "seen").glob("*/?-*"))
            for task in self.seen(""):
                shutil.rmtree(task)
            return found

        before = contents()
        noise = np.random.default_rng(1).choice(STAGES, len(truth))
        write_events(self.folder / "mice/m3-day1.tsv", np.where(roles == "test", noise, truth))
        spoilt = self.metrics(
            "spoilt", models=models, split={"kind": "file", "path": "out/folds.tsv"}
        )
        self.assertLess(spoilt["models"]["features"]["accuracy"], 0.5)
        self.assertTrue(self.predictions("spoilt") == self.predictions("out"))
        self.assertTrue(contents() == before)

    def test_each_failure_ends_its_task_with_the_last_output(self):
        reasons = {
            "crash": "killed by signal 6",
            "hang": "was stopped after 5 s",
            "silent": "wrote nothing",
            "short": "covers 895 epochs",
            "stage": "Nap",
            "percent": "values from 0 to 1",
        }
        models = [
            command(fault, fault, features="bands", timeout_seconds=5 if fault == "hang" else 600)
            for fault in reasons
        ]
        self.refusal(models=[*models, {"name": "absent", "command": ["no-such-program"]}, "lda"])
        metrics = json.loads((self.folder / "out/metrics.json").read_text())
        self.assertEqual(list(metrics["models"]), ["lda"])
        errors = {
            failure["task"].split()[0]: failure["error"] for failure in metrics["failed_tasks"]
        }
        self.assertIn("cannot run no-such-program", errors["absent"])
        for fault, reason in reasons.items():
            self.assertIn(reason, errors[fault])
            self.assertTrue(
                fault == "crash" or errors[fault].endswith("a last word"), errors[fault]
            )
        child = Path("/proc", (self.folder / "child").read_text(), "stat")
        self.assertTrue(not child.exists() or ") Z " in child.read_text())
        self.assertEqual(list((self.folder / "out/.tasks").rglob("*-data")), [])

    def test_a_changed_file_runs_its_tasks_again(self):
        write_events(self.folder / "p.tsv", ["Wake"] * 900)
        (self.folder / "settings").write_text("1")
        models = [
            command("c", "--with=settings", features="bands"),
            {"name": "p", "predictions": "p.tsv"},
        ]
        self.attempt(models=models)
        self.assertNotIn(
            "Task", self.attempt(models=[models[0] | {"timeout_seconds": 99}, models[1]]).stderr
        )
        for name, model in ("centroids.py", "c"), ("settings", "c"), ("p.tsv", "p"):
            with (self.folder / name).open("a") as file:
                file.write("\n")
            self.assertIn(f"Task 1 of 1: {model} /", self.attempt(models=models).stderr)

    def test_a_command_scores_shortened_and_degraded_signal(self):
        models = [command("signal"), command("features", **MIXTURE)]
        bias = self.metrics(models=models, study="bias", balances={"Wake": [0.3, 0.6], "REM": 0})
        for model in bias["models"].values():
            self.assertEqual(len(model["balances"]), 2)
            self.assertGreater(model["accuracy"], 0.7)
        self.assertEqual(bias["comparisons"]["signal vs features"]["pairs"], 1)
        robust = self.metrics(
            models=[*models, "lda"], study="robustness", degrade={"gain": [4, 1000], "labels": 0.9}
        )["models"]
        by_gain = {name: model["degraded"]["gain"] for name, model in robust.items()}
        self.assertAlmostEqual(
            by_gain["features"]["4"]["accuracy"], robust["features"]["accuracy"], 2
        )
        self.assertLess(by_gain["signal"]["4"]["accuracy"], robust["signal"]["accuracy"] - 0.1)
        self.assertEqual(
            (by_gain["lda"]["1000"]["coverage"], len(by_gain["lda"]["1000"]["refusals"])), (0, 1)
        )
        self.assertLess(robust["lda"]["degraded"]["labels"]["0.9"]["accuracy"], 0.3)

    def test_a_command_gets_the_share_of_wrong_labels_and_only_its_channels(self):
        self.simulate(3, "--all-stages", out="five")
        script = "shutil.copy(one['labels'], f'seen/{len(os.listdir(\"seen\"))}')"
        (self.folder / "spy.py").write_text(
            "import h5py, json, os, shutil, sys\n"
            "one = json.load(open(sys.argv[-1]))['recordings'][0]\n"
            "assert list(h5py.File(one['data'])) == ['eeg']\n"
            "open('log', 'a').write('.')\n"
            "if 'out' in one: open(one['out'], 'w').write("
            "'onset,duration,stage\\n0,3600,Wake\\n')\n"
            f"else: {script}\n"
        )
        spy = {"name": "spy", "command": [sys.executable, "spy.py", "log"], "emg": False}
        metrics = self.metrics(
            dataset="five/dataset.yaml",
            models=[spy, "lda"],
            study="robustness",
            degrade={"labels": 0.3},
        )
        self.assertIn("input-changed", codes(metrics))
        right, spoilt = (np.array(stages_in(self.folder / "seen" / name)) for name in "01")
        self.assertAlmostEqual(np.mean((right != spoilt)[right != "Unscored"]), 0.3, 2)
        self.assertEqual(list(right == "Unscored"), list(spoilt == "Unscored"))

    def test_a_command_with_no_probabilities_takes_the_two_subject_study(self):
        model = command("c", "bare", features="bands", stages=["Wake", "NREM"])
        metrics = self.metrics(study="two-subject", dataset=None, split=None, models=[model])
        self.assertGreater(metrics["models"]["c"]["estimates"]["I"]["estimated"], 0.5)

    def test_a_file_that_learnt_from_a_test_animal_is_warned_of(self):
        manifest = self.folder / "mice/renamed.yaml"
        manifest.write_text(
            (self.folder / "mice/dataset.yaml").read_text().replace("subject: m", "subject: x")
            + "crop: {start_hours: 0.1}\n"
        )
        self.simulate(3, "--seed", 9, out="other")
        for dataset, expected in (
            (manifest, {"trained-on-test-animal"}),
            ("other/dataset.yaml", {"same-animal-name"}),
        ):
            self.dormouse("train", dataset, "--model", "lda", "--out", "m.h5", "--force")
            found = codes(self.metrics(models=[{"name": "m", "file": "m.h5"}]))
            self.assertEqual(found & {"trained-on-test-animal", "same-animal-name"}, expected)
        first = self.metrics(models=[{"name": "m", "preset": "lda", "standardize": "mixture"}])
        again = self.metrics("again", models=[{"name": "m", "file": "out/models/m/test.h5"}])
        self.assertEqual(again["models"]["m"]["confusion"], first["models"]["m"]["confusion"])
        self.assertEqual(codes(again), codes(first))

    def test_labels_that_scoring_kept_are_no_predictions(self):
        truth = stages_in(self.folder / "mice/m3-day1.tsv")
        write_events(self.folder / "some.tsv", truth[:100])
        self.dormouse(
            "score",
            "mice/m3-day1.edf",
            "--model",
            "segway",
            "--labels",
            "some.tsv",
            "--out",
            "p.tsv",
        )
        metrics = self.metrics(
            models=[{"name": "p", "predictions": "p.tsv"}], calibration={"minutes": 0}
        )
        self.assertEqual(metrics["models"]["p"]["unscored_epochs"], 100)
        self.assertIn("manual-labels-left-out", codes(metrics))

    def test_what_cannot_work_is_refused_before_any_task(self):
        made = {"name": "p", "predictions": "mice/{recording}.tsv"}
        for keys, words in [
            ({"models": [made], "study": "bias"}, "made beforehand"),
            (
                {"models": [made | {"predictions": "none/{recording}.tsv"}]},
                "none/m3-day1.tsv: there is no such file",
            ),
            ({"models": [made | {"predictions": "{recordng}.tsv"}]}, "Did you mean {recording}?"),
            (
                {"models": [made | {"predictions": "mice/m1-day1.tsv"}], "split": "all"},
                "several recordings",
            ),
            ({"models": [{"name": "p", "prediction": "x"}]}, "Did you mean 'predictions'?"),
            ({"models": [{"name": "c", "command": "python3 mine.py"}]}, "no shell"),
            ({"models": [command("c", standardize="mixture")]}, "needs `features`"),
            ({"models": [{"name": "f", "file": "none.h5"}]}, "is no file"),
            ({"models": ["lda"], "split": "all"}, "no training set"),
        ]:
            with self.subTest(words):
                message = self.refusal(**keys)
                self.assertIn(words, message)
                self.assertNotIn("Task 1", message)

    def test_features_equal_those_of_a_command(self):
        self.metrics(models=[command("c", **MIXTURE)])
        arguments = [
            "features",
            "mice/dataset.yaml",
            "--model",
            "lda",
            "--set",
            "standardize=mixture",
        ]
        self.assertNotIn(
            "warning", self.dormouse(*arguments, "--folds", "out/folds.tsv", "--out", "f").stderr
        )
        for step, recording in ("fit", "m1-day1"), ("score", "m3-day1"):
            with h5py.File(self.seen(step)[0] / "0-data") as given, h5py.File(
                self.folder / f"f/{recording}.h5"
            ) as own:
                np.testing.assert_array_equal(own["features"], given["features"])
        self.assertIn("--force", self.dormouse(*arguments, "--out", "f", status=2).stderr)
        self.assertIn("features-use-labels", self.dormouse(*arguments, "--out", "g").stderr)

    def test_features_of_a_faulty_epoch_are_nan(self):
        signal = np.random.default_rng(1).normal(0, 50, (128 * 400, 2))
        signal[np.arange(128 * 40, 128 * 44)] = 0
        np.savetxt(self.folder / "r.csv", signal, delimiter=",", header="EEG,EMG", comments="")
        (self.folder / "d.yaml").write_text(
            "epoch_seconds: 4\nrate: 128\nrecordings: [{signal: r.csv}]"
        )
        self.dormouse(
            "features", "d.yaml", "--model", "lda", "--set", "standardize=standard", "--out", "f"
        )
        with h5py.File(self.folder / "f/r.h5") as file:
            values, names = file["features"][:], file["features"].attrs["names"]
        self.assertEqual(values.shape, (100, len(names)))
        self.assertEqual(list(np.flatnonzero(np.isnan(values).any(1))), [10])
        np.testing.assert_allclose(np.nanstd(values, 0), 1, atol=1e-4)

    def test_the_shipped_example(self):
        file = ROOT / "experiments/ours/any-scorer.yaml"
        self.assertLess(
            len(file.with_suffix("").joinpath("boosted.py").read_text().splitlines()), 40
        )
        command = json.dumps([sys.executable, str(file.with_suffix("") / "boosted.py")])
        changes = ["split={kind: fixed, test: m8}", f"models.boosted.command={command}"]
        models = json.loads(
            self.dormouse("run", file, "--json", "--set", changes[0], "--set", changes[1]).stdout
        )["models"]
        self.assertEqual(
            [model["kind"] for model in models.values()],
            ["pipeline", "command", "file", "predictions"],
        )
        self.assertGreater(min(model["accuracy"] for model in models.values()), 0.8)


if __name__ == "__main__":
    unittest.main()
