"""The package among other things in a process: PyTorch, threads, forks, Ctrl+C and a notebook."""

import contextlib
import io
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np

import dormouse
from dormouse import _core, _progress, _worker
from package_case import DATASET, EDF, LABELS, QUICK_NETWORK, RATE, PackageCase, scored, script

HAS_TORCH = any(Path(dormouse.__file__).parent.glob("libdormouse_torch.*"))


def stages_of(path):
    return dormouse.score(path, quiet=True).stages.tolist()


class Neighbours(PackageCase):
    @unittest.skipUnless(HAS_TORCH, "it was built without libtorch")
    def test_torch_may_be_imported_before_or_after_a_network_trains(self):
        train = f"""
import dormouse
model = dormouse.train({DATASET!r}, "n.h5", model="ssann", set={QUICK_NETWORK}, force=True)
for keywords in ({{"model": model}}, {{"model": "ssann", "set": {QUICK_NETWORK}}}):
    hypnogram = dormouse.score({EDF!r}, labels={LABELS!r}, rescore=True, **keywords)
    assert dormouse.compare({LABELS!r}, hypnogram).accuracy > 0.8
"""
        use = "import torch\nassert torch.ones(9, 9).mm(torch.ones(9, 9)).sum() == 729\n"
        for text in (use + train + use, train + use):
            done = subprocess.run(script(text), capture_output=True, text=True)
            self.assertEqual(done.returncode, 0, done.stderr)

    def test_importing_it_loads_no_optional_package(self):
        heavy = "{'pandas', 'mne', 'matplotlib', 'h5py', 'torch'}"
        subprocess.run(
            script(f"import dormouse, sys; assert not {heavy} & set(sys.modules)"), check=True
        )

    def test_it_may_exit_while_a_daemon_thread_is_scoring(self):
        text = f"""
import dormouse, threading, time
threading.Thread(target=dormouse.score, args=[{EDF!r}], daemon=True).start()
time.sleep(0.01)
"""
        subprocess.run(script(text), check=True, capture_output=True)

    def test_threads_and_forks_each_get_their_own_answer(self):
        paths = [f"mice/m{i}-day1.edf" for i in (1, 2, 3)]
        expected = list(map(stages_of, paths))
        with ThreadPoolExecutor(3) as pool:
            self.assertEqual(list(pool.map(stages_of, paths * 2)), expected * 2)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            self.assertEqual(pool.map_async(stages_of, paths).get(120), expected)


class Stopping(PackageCase):
    def test_python_runs_during_the_work_and_ctrl_c_ends_it(self):
        eeg, emg = np.tile(self.eeg.astype("f4"), 96), np.tile(self.emg.astype("f4"), 96)
        outcomes, perform = [], _core.perform

        def perform_and_interrupt(call, onlooker):
            threading.Timer(0.02, os.kill, [os.getpid(), signal.SIGINT]).start()
            outcomes.append(perform(call, onlooker))

        with mock.patch.object(_core, "perform", perform_and_interrupt):
            with self.assertRaises(KeyboardInterrupt):
                dormouse.score(eeg=eeg, emg=emg, rate=RATE, out="cut.tsv", quiet=True)
        self.assertEqual(outcomes, [None])
        self.assertEqual(list(Path().glob("*cut.tsv*")), [])
        self.assertEqual(len(scored(EDF)[0]), 900)

    @unittest.skipUnless(HAS_TORCH, "it was built without libtorch")
    def test_ctrl_c_ends_the_training_process(self):
        children, start = [], subprocess.Popen

        def start_and_remember(*arguments, **keywords):
            children.append(start(*arguments, **keywords))
            return children[-1]

        def interrupt_at_first_pass(_, notes, step):
            if any(note.startswith("Pass 1") for note in notes):
                raise KeyboardInterrupt

        endless = QUICK_NETWORK | {"training.max_passes": 10000}
        with mock.patch.object(subprocess, "Popen", start_and_remember):
            with mock.patch.object(_progress.Progress, "show", interrupt_at_first_pass):
                with self.assertRaises(KeyboardInterrupt):
                    dormouse.train(DATASET, "cut.h5", model="ssann", set=endless)
        self.assertEqual([child.poll() for child in children], [-signal.SIGINT])
        self.assertFalse(Path("cut.h5").exists())

    def test_a_process_that_dies_is_reported(self):
        with mock.patch.object(_worker, "START_CHILD", "raise SystemExit(7)"):
            with self.assertRaisesRegex(RuntimeError, "train.*status 7"):
                dormouse.train(DATASET, "none.h5")


class Showing(PackageCase):
    def printed_in_a_notebook(self, **keywords):
        eeg, emg = np.tile(self.eeg, 24), np.tile(self.emg, 24)
        with (
            mock.patch.dict(sys.modules, ipykernel=mock.Mock()),
            mock.patch.object(_progress, "SECONDS_BEFORE_BAR", 0),
            mock.patch.object(_worker, "POLL_SECONDS", 0.001),
            contextlib.redirect_stdout(io.StringIO()) as printed,
        ):
            dormouse.score(eeg=eeg, emg=emg, rate=RATE, **keywords)
        return printed.getvalue()

    def test_a_notebook_gets_the_notes_and_a_bar(self):
        printed = self.printed_in_a_notebook()
        self.assertIn("Check of <arrays>", printed)
        self.assertRegex(printed, r"\r\[[# ]{20}\] +\d+% ")
        self.assertEqual(self.printed_in_a_notebook(quiet=True), "")


if __name__ == "__main__":
    unittest.main()
