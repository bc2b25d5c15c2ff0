"""Live scoring from Python, from standard input, from a growing EDF file, and in a study."""

import io
import json
import os
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np
import pandas as pd

import dormouse
from package_case import DATASET, EDF, LABELS, RATE, PackageCase, command, stages_in

HAS_TORCH = any(Path(dormouse.__file__).parent.glob("libdormouse_torch.*"))
EPOCH = 4 * RATE  # samples


def stages_of(epochs):
    return np.array([epoch.stage for epoch in epochs])


def table_of(text):
    return pd.read_table(io.StringIO(text), keep_default_na=False)


class LiveCase(PackageCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        command("calibrate", EDF, "--out", "general.h5")

    def replay(self, eeg=None, emg=None, **keywords):
        live = dormouse.Live(RATE, quiet=True, **keywords)
        signal = (self.eeg if eeg is None else eeg, self.emg if emg is None else emg)
        return live.push(*signal) + live.finish()

    def start(self, *arguments):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        process = subprocess.Popen([os.environ["DORMOUSE"], "live", *map(str, arguments)], **pipes)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process


class Models(LiveCase):
    def test_general_is_near_its_offline_answer_with_a_warm_up_or_a_calibration(self):
        truth = np.array(stages_in(LABELS))
        offline = np.mean(dormouse.score(EDF, quiet=True).stages == truth)
        calibrated = stages_of(self.replay(calibration="general.h5"))
        self.assertGreater(np.mean(calibrated == truth), offline - 0.03)
        warmed = self.replay()
        self.assertEqual({epoch.reason for epoch in warmed[:150]}, {"warming up"})
        self.assertGreater(np.mean(stages_of(warmed[150:]) == truth[150:]), offline - 0.03)

    def test_a_warm_up_of_sleep_alone_is_not_trusted(self):
        asleep = (np.array(stages_in(LABELS)) == "NREM").repeat(EPOCH)
        epochs = self.replay(self.eeg[asleep][: 250 * EPOCH], self.emg[asleep][: 250 * EPOCH])
        self.assertLess(np.mean(stages_of(epochs) == "Wake"), 0.1)

    def test_no_answer_depends_on_the_future_or_on_how_the_signal_is_cut(self):
        expected = self.replay(calibration="general.h5")[:400]
        live, found = dormouse.Live(RATE, calibration="general.h5", quiet=True), []
        cuts = np.sort(np.random.default_rng(1).integers(0, 400 * EPOCH, 900))
        for first, end in zip([0, *cuts], [*cuts, 400 * EPOCH]):
            found += live.push(self.eeg[first:end], self.emg[first:end])
            self.assertEqual(len(found), end // EPOCH)
        self.assertEqual(found, expected)

    def test_a_model_of_single_epochs_answers_as_it_does_offline(self):
        mixture = {"standardize": "mixture"}
        model = dormouse.train(DATASET, "mcs.h5", model="lda", set=mixture, quiet=True)
        with self.refuses("dormouse calibrate"):
            dormouse.Live(RATE, model)
        dormouse.calibrate(EDF, model=model, labels=LABELS, out="lda.cal", quiet=True)
        offline = dormouse.score(EDF, model=model, calibration="lda.cal", quiet=True)
        live = self.replay(model=model, calibration="lda.cal")
        found = [list(epoch.probabilities.values()) for epoch in live]
        np.testing.assert_allclose(found, offline.probabilities, atol=1e-4)

    def test_models_that_z_score_or_see_no_labels_warm_up(self):
        truth = np.array(stages_in(LABELS))
        for preset, changes in (("logistic", {"standardize": "standard"}), ("robust-hmm", {})):
            model = dormouse.train(DATASET, f"{preset}.h5", model=preset, set=changes, quiet=True)
            found = stages_of(self.replay(model=model, warm_up=1200))
            self.assertEqual(len(found), 900)
            self.assertGreater(np.mean(found[300:] == truth[300:]), 0.75, preset)

    @unittest.skipUnless(HAS_TORCH, "it was built without libtorch")
    def test_a_network_answers_as_for_the_recording_cut_where_its_window_ends(self):
        for causal, delay in ((True, 0), (False, 2)):
            changes = {
                "training.max_passes": 1,
                "classifier.window": 5,
                "classifier.causal": causal,
            }
            model = dormouse.train(
                DATASET, "n.h5", model="ssann", set=changes, force=True, quiet=True
            )
            known = {"model": model, "calibration": "n.cal", "quiet": True}
            dormouse.calibrate(EDF, model=model, labels=LABELS, out="n.cal", force=True, quiet=True)
            live = dormouse.Live(RATE, **known)
            self.assertEqual(live.delay_seconds, 4 * delay)
            found = live.push(self.eeg, self.emg)
            self.assertEqual((len(found), len(live.finish())), (900 - delay, delay))
            for end in range(200, 900, 70):
                cut = {"eeg": self.eeg[: end * EPOCH], "emg": self.emg[: end * EPOCH], "rate": RATE}
                expected = dormouse.score(**cut, **known).probabilities[end - 1 - delay]
                own = list(found[end - 1 - delay].probabilities.values())
                np.testing.assert_allclose(own, expected, atol=1e-4)

    @unittest.skipUnless(os.environ.get("DORMOUSE_TEST_DATA"), "DORMOUSE_TEST_DATA is unset")
    def test_a_real_time_model_of_accusleepy_has_no_delay(self):
        folder = Path(os.environ["DORMOUSE_TEST_DATA"], "accusleepy")
        command("import", folder / "model-real-time.pth", "--out", "rt.h5")
        known = {"model": "rt.h5", "calibration": folder / "calibration.csv", "quiet": True}
        signal = np.load(folder / "recording.npy")
        eeg, emg = signal["eeg"], signal["emg"]
        found = stages_of(dormouse.Live(256, **known).push(eeg, emg))
        offline = dormouse.score(eeg=eeg, emg=emg, rate=256, min_bout=0, **known).stages
        self.assertEqual(len(found), 480)
        self.assertGreater(np.mean(found == offline), 0.95)


class Faults(LiveCase):
    def test_missing_flat_and_loose_signal_is_unscored_and_keeps_the_clock(self):
        sound = self.replay(calibration="general.h5")
        eeg = self.eeg.copy()
        eeg[100 * EPOCH + 5] = np.nan
        eeg[200 * EPOCH:210 * EPOCH] = 0
        eeg[300 * EPOCH:700 * EPOCH] = np.random.default_rng(1).normal(0, 500, 400 * EPOCH)
        faulty = self.replay(eeg, calibration="general.h5")
        self.assertEqual([epoch.onset for epoch in faulty], list(range(0, 3600, 4)))
        unscored = np.flatnonzero(stages_of(faulty) == "Unscored").tolist()
        self.assertEqual(unscored[:411], [100, *range(200, 210), *range(300, 700)])
        self.assertLess(unscored[-1], 705)
        self.assertGreater(np.mean(stages_of(faulty[705:]) == stages_of(sound[705:])), 0.95)

    def test_an_odd_rate_does_not_drift(self):
        rate, live = 99.9 + 0.37, dormouse.Live(99.9 + 0.37, epoch=2.5, quiet=True)
        count = round(1000 * 2.5 * rate)
        self.assertEqual(len(live.push(self.eeg[: count - 1], self.emg[: count - 1])), 999)
        self.assertEqual([epoch.onset for epoch in live.push([1], [1])], [2497.5])

    def test_swapped_channels_are_unscored(self):
        with self.assertWarnsRegex(dormouse.DormouseWarning, "swapped-channels"):
            epochs = self.replay(self.emg[: 20 * EPOCH], self.eeg[: 20 * EPOCH])
        self.assertEqual(epochs[-1].reason, "swapped channels")

    def test_noise_before_the_animal_is_plugged_in_does_no_harm(self):
        truth = np.array(stages_in(LABELS))
        noise = np.convolve(np.random.default_rng(1).normal(0, 1, 30 * EPOCH), np.ones(8), "same")
        signal = np.r_[noise, self.eeg], np.r_[noise[::-1], self.emg]
        calibrated = stages_of(self.replay(*signal, calibration="general.h5"))
        self.assertEqual(set(calibrated[:30]), {"Unscored"})
        for found in (calibrated[30:], stages_of(self.replay(*signal))[30:]):
            self.assertGreater(np.mean(found[250:] == truth[250:]), 0.93)

    def test_another_gain_is_unscored_until_it_has_been_learnt(self):
        truth = np.array(stages_in(LABELS))
        for first, factor in ((0, 1e-6), (0, 3), (250, 0.3)):
            gains = np.where(np.arange(len(self.eeg)) < first * EPOCH, 1, factor)
            with self.assertWarnsRegex(dormouse.DormouseWarning, "signal-change"):
                epochs = self.replay(self.eeg * gains, self.emg * gains, calibration="general.h5")
            found = stages_of(epochs)
            self.assertEqual(set(found[first + 8:first + 150]), {"Unscored"})
            self.assertGreater(np.mean(found[first + 250:] == truth[first + 250:]), 0.9)

    def test_mistakes_are_refused(self):
        with self.refuses("as many of each"):
            dormouse.Live(RATE, quiet=True).push(self.eeg[:9], self.emg[:8])
        with self.refuses("not trained yet"):
            dormouse.Live(RATE, "ssann")
        with self.refuses("at least 100 Hz"):
            dormouse.Live(50)


class Command(LiveCase):
    def test_each_row_comes_as_its_epoch_ends_and_a_cut_frame_is_told(self):
        frames = np.column_stack([self.eeg, self.emg]).astype("<f4").tobytes()
        process = self.start("--rate", RATE, "--model", "general", "--calibration", "general.h5")
        text = process.stdout.readline()
        for first in range(0, 20 * EPOCH * 8, EPOCH * 8):
            for part in (frames[first:first + 3], frames[first + 3:first + EPOCH * 8]):
                process.stdin.write(part)
                process.stdin.flush()
            text += process.stdout.readline()
        rest, log = process.communicate(frames[20 * EPOCH * 8:] + b"abc")
        self.assertEqual(process.returncode, 0)
        self.assertIn(b"[cut-off-frame]", log)
        Path("live.tsv").write_bytes(text + rest)
        expected = stages_of(self.replay(calibration="general.h5")).tolist()
        self.assertEqual(dormouse.read_hypnogram("live.tsv").stages.tolist(), expected)

    def test_a_stall_is_told(self):
        process = self.start("--rate", RATE, "--epoch", 1, "--wait", 3.5)
        self.assertEqual(process.wait(60), 0)
        self.assertIn(b"[signal-stalled]", process.stderr.read())

    def follow(self, change=lambda records: records):
        """Writes the EDF bit by bit, as a recorder does, and gives what was scored meanwhile."""
        whole = Path(EDF).read_bytes()
        start, count = int(whole[184:192]), int(whole[236:244])
        size = (len(whole) - start) // count
        records = change([whole[at:at + size] for at in range(start, len(whole), size)])
        header = whole[:192] + b"EDF+D" + whole[197:236] + b"-1      " + whole[244:start]
        content = header + b"".join(records)
        with open("growing.edf", "wb", buffering=0) as file:
            process = self.start("growing.edf", "--calibration", "general.h5")
            for first, end in ((0, 100), (100, start + 7), (start + 7, start + 40 * size + 9)):
                time.sleep(0.05)
                file.write(content[first:end])
            text = process.stdout.readline() + process.stdout.readline()
            file.write(content[end:])
            file.seek(236)
            file.write(f"{len(records):<8}".encode())
        table = table_of((text + process.stdout.read()).decode())
        self.assertEqual(process.wait(), 0)
        return table

    def test_a_growing_file_is_followed_to_its_end(self):
        expected = stages_of(self.replay(calibration="general.h5"))
        self.assertEqual(self.follow().stage.tolist(), expected.tolist())

    def test_the_past_of_a_file_can_be_left_out(self):
        process = self.start(EDF, "--skip-past", "--wait", 0.1)
        self.assertEqual(len(process.stdout.readlines()), 1)

    def test_a_gap_in_the_file_keeps_its_place_in_time(self):
        table = self.follow(lambda all: all[: len(all) // 3] + all[len(all) // 2:])
        self.assertEqual(table.index[table.stage == "Unscored"].tolist(), list(range(300, 450)))
        self.assertGreater(np.mean(table.stage[450:] == stages_in(LABELS)[450:]), 0.93)


class Study(LiveCase):
    def test_it_measures_the_delay_to_detect_rem(self):
        models = ["general", {"name": "live", "preset": "general", "live": True}]
        Path("e.yaml").write_text(
            json.dumps({"dataset": DATASET, "split": "all", "models": models})
        )
        results = dormouse.run("e.yaml", "out", quiet=True)
        self.assertNotIn("live", results.metrics["models"]["general"])
        delays, bouts = [], 0
        for file in Path("out/predictions/live").glob("*/*.tsv"):
            found, truth = np.array(stages_in(file)), np.array(stages_in(f"mice/{file.name}"))
            self.assertEqual(set(found[:150]), {"Unscored"})
            for first in np.flatnonzero((truth[1:] == "REM") & (truth[:-1] != "REM")) + 1:
                length = np.argmax(np.append(truth[first:], "end") != "REM")
                hits = np.flatnonzero(found[first:first + length] == "REM")
                bouts += found[first] != "Unscored"
                delays += [4 * (hits[0] + 1)] if len(hits) and found[first] != "Unscored" else []
        live = results.metrics["models"]["live"]["live"]
        self.assertGreater(bouts, 5)
        self.assertEqual((live["rem_bouts"], live["rem_bouts_detected"]), (bouts, len(delays)))
        self.assertEqual(live["rem_delay_median_seconds"], np.median(delays))
        self.assertAlmostEqual(live["rem_delay_p90_seconds"], np.quantile(delays, 0.9))
        self.assertIn("Detecting REM live", results.report.read_text())


if __name__ == "__main__":
    unittest.main()
