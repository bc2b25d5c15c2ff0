"""Python models in an experiment, through `dormouse.serve`."""

import json
import sys
import unittest
from pathlib import Path

import numpy as np

import dormouse
from dormouse._task import write_answer
from package_case import DATASET, PackageCase, stages_in

SCORERS = {
    "forest": """
from sklearn.ensemble import RandomForestClassifier
dormouse.serve(RandomForestClassifier(5))
""",
    "svm": """
from sklearn.svm import LinearSVC
dormouse.serve(LinearSVC())
""",
    "network": """
import torch
class Network:
    def fit(self, x, y):
        self.layer = torch.nn.Linear(x.shape[1], 3)
        optimizer = torch.optim.Adam(self.layer.parameters(), 0.1)
        for _ in range(50):
            optimizer.zero_grad()
            loss = torch.nn.functional.cross_entropy(self.layer(torch.tensor(x)), torch.tensor(y))
            loss.backward()
            optimizer.step()
    def score(self, x):
        return self.layer(torch.tensor(x)).softmax(1)
dormouse.serve(Network())
""",
    "whole": """
class Loudness:
    def fit(self, recordings):
        assert [(r.subject, r.rates["emg"]) for r in recordings] == [("m1", 128), ("m2", 128)]
    def score(self, recording):
        assert recording.by_epoch().shape == (900, 2, 512)
        loudness = np.log(recording.by_epoch()[:, 1].std(axis=1))
        return np.where(loudness > loudness.mean(), "Wake", "NREM")
dormouse.serve(Loudness())
""",
}


class Serving(PackageCase):
    def run_scorers(self, out, names):
        models = []
        for name in names:
            Path(f"{name}.py").write_text("import dormouse, numpy as np" + SCORERS[name])
            features = {} if name == "whole" else {"features": "bands", "standardize": "standard"}
            models.append({"name": name, "command": [sys.executable, f"{name}.py"], **features})
        split = {"kind": "fixed", "test": ["m3"]}
        Path("e.yaml").write_text(
            json.dumps({"dataset": DATASET, "split": split, "models": models})
        )
        return dormouse.run("e.yaml", out, quiet=True).metrics["models"]

    def test_each_kind_learns_and_a_second_run_repeats_the_first(self):
        first = self.run_scorers("first", SCORERS)
        for name in SCORERS:
            self.assertGreater(first[name]["accuracy"], 0.7 if name == "whole" else 0.85, name)
        second = self.run_scorers("second", ["forest"])
        self.assertEqual(second["forest"]["confusion"], first["forest"]["confusion"])

    def test_a_faulty_epoch_keeps_its_place_and_a_wrong_answer_is_refused(self):
        labels = np.array(["Unscored"] * 3)
        recording = dormouse.Recording("r", "m", 4, ["Wake", "REM"], labels, None, None, {}, {})
        sound = np.array([0, 2])
        for answer in ([1, 0], ["REM", "Wake"], [[0.2, 0.8], [0.6, 0.4]]):
            write_answer("answer.tsv", recording, answer, sound)
            self.assertEqual(stages_in("answer.tsv"), ["REM", "Unscored", "Wake"])
        for answer, message in (([0], "shape"), ([0, -1], "no stage"), ([0.5, 1], "no stage")):
            with self.refuses(message):
                write_answer("answer.tsv", recording, answer, sound)

    def test_run_by_hand_it_says_how_it_is_used(self):
        with self.refuses("dormouse run"):
            dormouse.serve(object(), [])


if __name__ == "__main__":
    unittest.main()
