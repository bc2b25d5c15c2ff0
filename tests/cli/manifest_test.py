"""A manifest where a recording goes: `score`, `info` and `summarize`."""

import unittest

import numpy as np
import pandas as pd

from lab import Lab, read_signals


class Manifests(Lab):
    def setUp(self):
        super().setUp()
        self.simulate(2, 1, "--recordings=2")

    def score(self, *options, manifest="lab.yaml", status=0):
        results = self.json("score", manifest, "--out=scored", *options, status=status)
        return {result["recording"]: result for result in results}

    def events(self, name):
        return pd.read_csv(self.folder / name, sep="\t", keep_default_na=False)

    def day(self, animal, day, **keys):
        name = f"m{animal}-day{day}"
        return {"id": name, "subject": f"m{animal}", "signal": f"mice/{name}.edf"} | keys

    def test_each_animal_goes_by_its_own_labels_or_calibration(self):
        mixture = ["--model=lda", "--set=standardize=mixture"]
        self.run_program("train", "mice/dataset.yaml", *mixture, "--out=lab.h5")
        for i in (1, 2):
            first = [f"mice/m{i}-day1.edf", f"--labels=mice/m{i}-day1.tsv", f"--out=m{i}.h5"]
            self.run_program("calibrate", *first, "--model=lab.h5")
            second = [f"mice/m{i}-day2.edf", f"--calibration=m{i}.h5", f"--out=m{i}.tsv"]
            self.run_program("score", *second, "--model=lab.h5")
        rows = [self.day(1, 2), self.day(2, 2, calibration="m2.h5"), self.day(2, 1)]
        self.manifest("lab.yaml", [*rows, self.day(1, 1, labels="mice/m1-day1.tsv")])
        results = self.score("--model=lab.h5", status=2)
        self.assertIn("needs a calibration", results["m2-day1"]["error"])
        for i in (1, 2):
            self.assertTrue(self.events(f"scored/m{i}-day2.tsv").equals(self.events(f"m{i}.tsv")))
        self.assertEqual(self.accuracy("mice/m1-day1.tsv", "scored/m1-day1.tsv"), 1)
        analysis = self.json("analyze", "scored/dataset.yaml", "--out=study")
        self.assertIn("recordings-left-out", self.codes(analysis))
        self.score("--model=mcs", status=2)
        self.assertGreater(self.accuracy("mice/m1-day2.tsv", "scored/m1-day2.tsv"), 0.9)

    def test_one_file_holds_two_animals_and_a_crop_keeps_its_place(self):
        channels = [
            one for i in (1, 2) for one in read_signals(self.folder / f"mice/m{i}-day1.edf")
        ]
        np.save(self.folder / "both.npy", np.stack(channels, 1).astype("f4"))
        second = {"id": "b", "eeg": 3, "emg": 4, "crop": {"start_hours": 0.5}}
        rows = [{"id": "a", "eeg": 1, "emg": 2}, second]
        self.manifest("lab.yaml", [row | {"signal": "both.npy"} for row in rows], rate=128)
        self.score()
        self.assertGreater(self.accuracy("mice/m1-day1.tsv", "scored/a.tsv"), 0.95)
        self.assertGreater(self.accuracy("mice/m2-day1.tsv", "scored/b.tsv"), 0.95)
        summaries = self.json("summarize", "scored/dataset.yaml")
        found = [(one["file"], one["epochs"], one["unscored_epochs"]) for one in summaries]
        self.assertEqual(found, [("a", 900, 0), ("b", 450, 0)])

    def test_it_goes_on_skips_and_keeps_corrections(self):
        (self.folder / "mice/m2-day2.edf").write_text("damaged")
        self.manifest("lab.yaml", [self.day(2, 2), self.day(1, 1), self.day(2, 1)])
        self.assertIn("error", self.score(status=2)["m2-day2"])
        self.manifest("lab.yaml", [self.day(1, 1), self.day(2, 1)])
        file = self.folder / "scored/m1-day1.tsv"
        corrected = self.events(file).assign(source="model")
        corrected.loc[10:19, ["stage", "source"]] = "Artifact", "manual"
        corrected.to_csv(file, sep="\t", index=False)
        before = file.read_bytes()
        self.assertTrue(all(result["up_to_date"] for result in self.score().values()))
        self.assertEqual(file.read_bytes(), before)
        (self.folder / "mice/m1-day2.edf").replace(self.folder / "mice/m2-day1.edf")
        self.assertEqual(["up_to_date" in one for one in self.score().values()], [True, False])
        for options in (["--min-bout=12"], ["--model=robust-hmm", "--force"]):
            self.assertNotIn("up_to_date", self.score(*options)["m1-day1"])
            kept = self.events(file).query("source == 'manual'").stage
            self.assertEqual(kept.to_dict(), dict.fromkeys(range(10, 20), "Artifact"))
        other = self.folder / "scored/m2-day1.tsv"
        other.write_text(other.read_text().replace("\tREM\t", "\tPreREM\t", 1))
        self.score()
        self.assertEqual(other.read_text().count("PreREM"), 1)
        # Without the other columns, nothing says which rows are the person's.
        self.events(other)[["onset", "duration", "stage"]].to_csv(other, sep="\t", index=False)
        self.assertIn("--force", self.score("--seed=2", status=2)["m2-day1"]["error"])
        self.score("--seed=2", "--force")
        self.assertTrue(other.with_suffix(".kept-1.tsv").exists())
        self.run_program("score", "mice/dataset.yaml", "--out=mice", "--force", status=2)
        self.run_program("score", "lab.yaml", "--out=scored", "--eeg=EEG", status=2)

    def test_only_corrections_of_this_signal_are_carried_over(self):
        labels = self.events("mice/m1-day1.tsv")[:300]
        labels.to_csv(self.folder / "some.tsv", sep="\t", index=False)
        self.manifest("lab.yaml", [self.day(1, 1, labels="some.tsv"), self.day(9, 1)])
        self.assertIn("does not exist", self.score(status=2)["m9-day1"]["error"])
        self.assertEqual(self.json("info", "lab.yaml")["recordings"][1]["problems"], ["missing"])
        file = self.folder / "scored/m1-day1.tsv"
        corrected = self.events(file)
        corrected.loc[[5, 500], ["stage", "source"]] = "Artifact", "manual"
        corrected.to_csv(file, sep="\t", index=False)
        labels.loc[7, "stage"] = "PreREM"
        labels.to_csv(self.folder / "some.tsv", sep="\t", index=False)
        self.score(status=2)
        self.assertEqual(
            list(self.events(file).stage[[5, 7, 500]]), ["Artifact", "PreREM", "Artifact"]
        )
        self.manifest(
            "lab.yaml", [self.day(1, 1, signal="mice/m2-day1.edf"), {"labels": "some.tsv"}]
        )
        self.assertIn("other-signal", self.codes(self.score()["m1-day1"]))
        self.assertNotIn("Artifact", file.read_text())
        self.assertEqual(self.json("summarize", "scored/dataset.yaml")[1]["epochs"], 300)

    def test_a_folder_that_is_one_recording_is_described_and_not_drafted(self):
        pair = self.folder / "pair"
        pair.mkdir()
        record = [("time", "<i8"), ("count", "<u2"), ("number", "<u2"), ("values", ">i2", 1024)]
        records = np.zeros(20, record + [("marker", "u1", 10)])
        records["time"], records["count"] = 1024 * np.arange(20), 1024
        records["values"] = np.random.default_rng(1).normal(0, 200, (20, 1024))
        records["marker"] = [*range(9), 255]
        for name in ("EEG", "EMG"):
            fields = {"format": "'Open Ephys Data Format'", "version": 0.4, "header_bytes": 1024}
            fields |= {"channel": f"'{name}'", "sampleRate": 1000, "bitVolts": 0.195}
            header = "".join(f"header.{key} = {value};\n" for key, value in fields.items())
            content = header.ljust(1024).encode() + records.tobytes()
            (pair / f"{name}.continuous").write_bytes(content)
        self.assertEqual([one["rate"] for one in self.json("info", pair)["channels"]], [1000] * 2)

    def test_a_drafted_sheet_says_what_the_manifest_does(self):
        self.run_program("info", "mice", "--out=sheets/lab.csv")
        sheet = pd.read_csv(self.folder / "sheets/lab.csv", dtype=str)
        self.assertEqual(list(sheet.subject), ["m1", "m1", "m2", "m2"])
        self.assertEqual(list(sheet.simulated), ["true"] * 4)
        drafted = self.json("info", "sheets/lab.csv")["recordings"]
        self.assertEqual(drafted, self.json("info", "mice/dataset.yaml")["recordings"])
        self.assertEqual([row["labelled_percent"] for row in drafted], [100] * 4)

        sheet = sheet.rename(columns={"subject": "Mouse ID", "signal": "File"}).assign(Date="today")
        sheet.loc[0, "labels"] = sheet.labels[2]
        sheet.loc[1, "eeg"] = "EEG9"
        sheet.to_csv(self.folder / "sheets/lab.csv", sep=";", index=False, encoding="utf-16")
        rows = self.json("info", "sheets/lab.csv")["recordings"]
        self.assertRegex(rows[0]["problems"][0], "labels-(mismatch|shifted)")
        self.assertEqual([row["problems"] for row in rows[1:]], [["unreadable"], [], []])
        self.assertEqual(rows[1]["subject"], "m1")
        sheet.rename(columns={"labels": "lables"}).to_csv(
            self.folder / "sheets/lab.csv", index=False
        )
        self.assertIn("mean 'labels'", self.run_program("info", "sheets/lab.csv", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
