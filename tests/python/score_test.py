"""A path, arrays and an MNE Raw each give what the command line gives."""

import datetime
import tracemalloc
import unittest
import warnings
from pathlib import Path

import mne
import numpy as np
import pandas as pd

import dormouse
from package_case import EDF, LABELS, RATE, PackageCase, command, read_raw, scored
from package_case import scored_by_command, stages_in


def raw_of(signals, names=("EEG", "EMG"), kinds="eeg"):
    info = mne.create_info(list(names), RATE, kinds)
    return mne.io.RawArray(np.array(signals) * 1e-6, info, verbose="error")


class SameAsTheCommand(PackageCase):
    def expect_same(self, file, eeg, emg, *flags, **keywords):
        rate = {"rate": RATE} if file.endswith(".csv") else {}
        expected = scored_by_command(file, *flags, *(["--rate", RATE] if rate else []))
        self.assertEqual(scored(Path(file), **keywords, **rate), expected)
        self.assertEqual(scored(eeg=eeg, emg=emg, rate=RATE, **keywords), expected)
        self.assertEqual(scored(raw_of([eeg, emg]), **keywords), expected)
        return expected

    def expect_same_for(self, eeg, emg):
        pd.DataFrame({"eeg": eeg, "emg": emg}).to_csv("signal.csv", index=False, na_rep="nan")
        return self.expect_same("signal.csv", eeg, emg)

    def test_with_the_built_in_model(self):
        stages, codes = self.expect_same(EDF, self.eeg, self.emg)
        self.assertEqual(scored(read_raw()), (stages, codes))
        self.assertGreater(np.mean(np.array(stages) == stages_in(LABELS)), 0.9)

    def test_with_a_model_labels_and_flags(self):
        command("train", "mice/dataset.yaml", "--model", "logistic", "--out", "lab.h5")
        flags = ["--model", "lab.h5", "--labels", LABELS, "--rescore", "--reject", "0.1"]
        keywords = {"model": "lab.h5", "labels": LABELS, "rescore": True, "reject": 0.1}
        stages, _ = self.expect_same(EDF, self.eeg, self.emg, *flags, **keywords)
        self.assertIn("Unscored", stages)

    def test_with_swapped_channels(self):
        self.assertIn("swapped-channels", self.expect_same_for(self.emg, self.eeg)[1])

    def test_with_missing_and_flat_signal(self):
        eeg = self.eeg.copy()
        eeg[: 400 * RATE], eeg[1000 * RATE:1400 * RATE] = np.nan, 0
        stages, codes = self.expect_same_for(eeg, self.emg)
        self.assertEqual(set(stages[:100]), {"Unscored"})
        self.assertTrue(codes)
        masked = np.ma.masked_array(np.nan_to_num(eeg, nan=5), np.isnan(eeg))
        self.assertEqual(scored(eeg=masked, emg=self.emg, rate=RATE), (stages, codes))

    def test_several_paths_give_a_list(self):
        paths = [EDF, "mice/m2-day1.edf"]
        found = [hypnogram.stages.tolist() for hypnogram in dormouse.score(paths, quiet=True)]
        self.assertEqual(found, [scored_by_command(path)[0] for path in paths])
        self.assertIsInstance(dormouse.score(paths[:1], quiet=True), list)


class Signals(PackageCase):
    def test_any_layout_of_an_array_reads_alike(self):
        whole = np.round(np.array([self.eeg, self.emg]) * 8)
        expected = scored(eeg=whole[0], emg=whole[1], rate=RATE)
        layouts = [whole.astype(kind) for kind in ("<f4", ">f8", "<i2", "<i8")]
        layouts += [whole.T.copy().T, whole[:, ::-1].copy()[:, ::-1], whole[:, :, None]]
        for eeg, emg in [*layouts, whole.tolist(), map(pd.Series, whole)]:
            self.assertEqual(scored(eeg=eeg, emg=emg, rate=RATE), expected)

    def test_python_makes_no_copy_of_an_array(self):
        columns = np.column_stack([self.eeg, self.emg])
        columns.flags.writeable = False
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        dormouse.score(eeg=columns[:, 0], emg=columns[:, 1], rate=RATE, quiet=True)
        self.assertLess(tracemalloc.get_traced_memory()[1], self.eeg.nbytes / 4)

    def test_units_and_rates_reach_the_features(self):
        def values(**signal):
            return dormouse.features(model="lda", set={"standardize": "none"}, **signal).values

        expected = values(eeg=self.eeg, emg=self.emg, rate=RATE)
        same = [
            {"eeg": self.eeg / 1e3, "emg": self.emg / 1e3, "rate": RATE, "unit": "mV"},
            {"eeg": [self.eeg, -self.eeg], "emg": self.emg, "rate": RATE},
            {"recording": raw_of([self.emg, self.eeg], ["a", "b"], ["emg", "eeg"])},
        ]
        for signal in same:
            np.testing.assert_allclose(values(**signal), expected, rtol=1e-3, atol=1e-3)
        faster = values(eeg=self.eeg, emg=self.emg.repeat(2), rate=RATE, emg_rate=2 * RATE)
        self.assertEqual(faster.shape, expected.shape)

    def test_a_signal_of_neo_brings_its_rate_and_unit(self):
        try:
            from neo import AnalogSignal
            from quantities import kHz, s
        except ImportError:
            self.skipTest("Neo is not installed")
        eeg, emg = (
            AnalogSignal(signal / 1e3, "mV", sampling_rate=RATE / 1e3 * kHz)
            for signal in (self.eeg, self.emg)
        )
        with self.refuses("sampled at 128 Hz, not 125"):
            dormouse.score(eeg=eeg, emg=emg, rate=125)
        with self.refuses("start at 0 s and at 20 s"):
            dormouse.score(eeg=eeg, emg=emg.time_shift(20 * s))
        plain = {"model": "lda", "set": {"standardize": "none"}}
        np.testing.assert_allclose(
            dormouse.features(eeg=eeg, emg=emg, **plain),
            dormouse.features(EDF, **plain),
            rtol=1e-3,
            atol=1e-3,
        )

    def test_a_bad_channel_of_a_raw_is_passed_over(self):
        raw = raw_of([self.emg, self.eeg, self.emg], ["EEG1", "EEG2", "EMG"])
        raw.info["bads"] = ["EEG1"]
        self.assertEqual(scored(raw), scored(EDF))
        self.assertEqual(scored(raw, emg="#3"), scored(EDF))
        self.assertIn("swapped-channels", scored(raw, eeg="EEG1", emg="EEG2")[1])

    def test_a_cropped_raw_keeps_its_clock_and_its_annotations(self):
        truth = dormouse.read_hypnogram(LABELS)
        for date in (datetime.datetime(2025, 3, 13, 7, tzinfo=datetime.UTC), None):
            raw = read_raw().set_meas_date(date).set_annotations(truth.to_annotations())
            raw.crop(tmin=600)
            for labels in (raw, raw.annotations.copy()):
                hypnogram = dormouse.score(raw, labels=labels, epoch=4, quiet=True)
                self.assertEqual(hypnogram.stages.tolist(), truth.stages[150:].tolist())
            self.assertEqual(dormouse.compare(raw, hypnogram, epoch=4).accuracy, 1)
            self.assertEqual(hypnogram.start, date and datetime.datetime(2025, 3, 13, 7, 10))
        with self.refuses("unclear where"):
            dormouse.score(raw, labels=truth.to_annotations())


class Labels(PackageCase):
    def test_every_form_is_the_file(self):
        rows = Path(LABELS).read_text().splitlines(keepends=True)
        Path("some.tsv").write_text("".join(rows[:301]))
        expected = scored_by_command(EDF, "--labels", "some.tsv")
        some = dormouse.read_hypnogram("some.tsv")
        listed = [*some.stages, *[None] * 600]
        own = dormouse.Hypnogram(listed, 4)
        for labels in (
            own,
            some,
            some.to_dataframe(),
            some.to_annotations(),
            listed,
            pd.Series(listed),
        ):
            self.assertEqual(scored(EDF, labels=labels), expected)

    def test_a_list_must_be_as_long_as_the_recording(self):
        with self.refuses("<labels>.*450"):
            dormouse.score(EDF, labels=stages_in(LABELS)[::2], quiet=True)


class Mistakes(PackageCase):
    def test_each_is_refused_with_the_way_out(self):
        arrays = {"eeg": self.eeg, "emg": self.emg, "rate": RATE}
        for keywords, message in [
            ({"recording": "none.edf"}, "none.edf: cannot read"),
            ({"recording": EDF, "minbout": 8}, "Did you mean 'min_bout'"),
            ({"recording": EDF, "min_bout": -1}, "at least 0"),
            ({"recording": EDF, "rescore": "no"}, "True or False"),
            ({"recording": EDF, "model": object()}, "model cannot be"),
            ({"recording": EDF, "labels": 3}, "labels cannot be"),
            ({"recording": EDF, **arrays}, "leave the recording out"),
            ({"recording": self.eeg}, "arrays by name"),
            ({}, "takes a path"),
            (arrays | {"rate": None}, "rate=256"),
            (arrays | {"rate": float("nan")}, "not a sampling rate"),
            (arrays | {"eeg": np.zeros((2, 9))}, "1-D"),
            (arrays | {"eeg": self.eeg * 1j}, "real numbers"),
            (arrays | {"eeg": self.eeg[:0]}, "no samples"),
            (arrays | {"emg": self.emg.repeat(2)}, "emg_rate"),
        ]:
            with self.subTest(message), self.refuses(message):
                dormouse.score(**keywords, quiet=True)

    def test_a_warning_points_at_the_callers_line_and_can_be_an_error(self):
        with self.assertWarns(dormouse.DormouseWarning) as caught:
            dormouse.score(eeg=self.eeg, rate=RATE, quiet=True)
        self.assertEqual((caught.filename, caught.warning.code), (__file__, "scored-without-emg"))
        warnings.simplefilter("error")
        with self.assertRaises(dormouse.DormouseWarning):
            dormouse.score(eeg=self.eeg, rate=RATE, quiet=True)


if __name__ == "__main__":
    unittest.main()
