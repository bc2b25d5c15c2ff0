"""The command line, the C++ interface and the review server answer the same requests alike."""

import csv
import io
import json
import os
import shutil
import subprocess

from support import PROGRAM, Client, ReviewTest, rows_of, stages_of

API_FRONT = os.environ["DORMOUSE_API_FRONT"]


def stages_in(events):
    return [row["stage"] for row in csv.DictReader(io.StringIO(events), delimiter="\t")]


def refusal_in(log):
    return log.rpartition("error: ")[2].strip()


class Fronts(ReviewTest):
    """Each front gives (stages, warning codes), or the text of its refusal."""

    def from_command_line(self, recording, flags):
        command = [PROGRAM, "score", recording, *flags, "--json"]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode == 2:
            return refusal_in(done.stderr)
        (result,) = json.loads(done.stdout)
        return stages_in(result["events"]), [warning["code"] for warning in result["warnings"]]

    def from_header(self, recording, flags):
        done = subprocess.run([API_FRONT, recording, *flags], capture_output=True, text=True)
        if done.returncode == 2:
            return refusal_in(done.stderr)
        codes, _, events = done.stdout.partition("\n")
        return stages_in(events), codes.split()

    def from_editor(self, recording, flags, labels):
        for old in self.folder.glob("edited*"):
            old.unlink()
        edited = self.folder / ("edited" + (labels.suffix if labels else ".tsv"))
        if labels:
            shutil.copy(labels, edited)
        try:
            server = Client([PROGRAM, "review", recording, f"--labels={edited}", *flags])
        except RuntimeError as error:
            return refusal_in(str(error))
        try:
            status, answer = server.request("score", "{}")
            if status != 200:
                return answer.decode()
            stages = stages_of(self.folder / server.json("description")["file"])
            return stages, [warning["code"] for warning in json.loads(answer)["warnings"]]
        finally:
            server.close()

    def answer(self, recording, labels=None, **options):
        flags = [f"--{name}={value}" for name, value in options.items()]
        with_labels = flags + ([f"--labels={labels}"] if labels else [])
        answer = self.from_command_line(recording, with_labels)
        self.assertEqual(self.from_header(recording, with_labels), answer)
        self.assertEqual(self.from_editor(recording, flags, labels), answer)
        return answer

    def first_of_each_stage(self, count):
        """Writes a few true labels, and one that is plainly wrong but must be kept."""
        path, seen = self.folder / f"first-{count}.tsv", []
        lines = ["onset\tduration\tstage\n"]
        for row in rows_of(self.truth)[:-1]:
            seen.append(row["stage"])
            if seen.count(row["stage"]) <= count:
                lines.append(f"{row['onset']}\t4\t{row['stage']}\n")
        path.write_text("".join(lines) + f"{4 * len(seen)}\t4\tArtifact\n")
        return path

    def damaged_copy(self):
        """Both channels are flat for a while, and the file ends within a data record."""
        content = bytearray(self.recording.read_bytes())
        header, signals = int(content[184:192]), int(content[252:256])
        record = (len(content) - header) // int(content[236:244])
        samples = sum(int(content[256 + 216 * signals + 8 * i:][:8]) for i in range(2))
        for second in range(400, 440):
            start = header + second * record
            content[start:start + 2 * samples] = bytes(2 * samples)
        path = self.folder / "damaged.edf"
        path.write_bytes(content[:-100])
        return path

    def test_the_same_requests_get_the_same_answers(self):
        self.simulate_and_train()
        day, model, truth = self.recording, self.model, stages_of(self.truth)
        some, too_few = self.first_of_each_stage(30), self.first_of_each_stage(1)
        calibration, plain = self.folder / "calibration.h5", self.folder / "plain.h5"
        self.dormouse("calibrate", day, "--model", model, "--labels", some, "--out", calibration)
        self.dormouse("train", day.with_name("dataset.yaml"), "--model=lda", "--out", plain)

        for request in (
            dict(model=model, labels=some),
            dict(model=model, labels=too_few, standardize="auto"),
            dict(model=model, standardize="auto"),
            dict(model=model, standardize="standard"),
            dict(model=model, calibration=calibration),
            dict(model=plain),
            dict(model="robust-hmm"),
            dict(model="logistic", labels=some, set="standardize=mixture"),
        ):
            with self.subTest(**request):
                stages, codes = self.answer(day, **request)
                self.assertEqual(codes, [])
                self.assertGreater(sum(a == b for a, b in zip(stages, truth)), 0.8 * len(truth))
                self.assertEqual(stages[-1] == "Artifact", "labels" in request)

        _, codes = self.answer(day, model="robust-hmm", eeg="EMG", emg="EEG")
        self.assertIn("swapped-channels", codes)
        stages, codes = self.answer(self.damaged_copy(), model=plain)
        self.assertEqual(codes, ["cut-off-file", "faulty-signal"])
        self.assertEqual(stages[100:110], ["Unscored"] * 10)

        self.assertIn("--epoch must be", self.answer(day, model="robust-hmm", epoch=0))
        refusal = self.answer(day, model=plain, calibration=calibration)
        self.assertIn("takes no calibration", refusal)
        self.assertIn("not trained with mixture", self.answer(day, model=plain, standardize="auto"))
        self.assertIn("at least 3 labelled epochs", self.answer(day, too_few, model=model))

        # A confidence beside a label does not make it a model's.
        theirs = self.folder / "theirs.csv"
        theirs.write_text("brain_state,confidence_score\n" + "2,0.9\n" * len(truth))
        stages, _ = self.answer(day, theirs, model=plain, epoch=4)
        self.assertEqual(set(stages), {"Wake"})

    def test_a_table_is_scored_alike_where_there_is_no_signal_to_show(self):
        table = self.folder / "bands.csv"
        rows = ([("Wake", 1, 1, 9)] * 10 + [("NREM", 9, 2, 1)] * 10 + [("REM", 1, 9, 0.5)] * 10) * 4
        table.write_text("Stage,Delta,Theta,EMG\n" + "".join(
            f"{stage},{delta + i % 7 / 9},{theta + i % 5 / 9},{emg + i % 11 / 99}\n"
            for i, (stage, delta, theta, emg) in enumerate(rows)
        ))
        self.dormouse("convert", table, "--epoch=4", "--out", self.labels)
        self.labels.write_text("".join(self.labels.read_text().splitlines(True)[:61]))
        flags = ["--model=lda", f"--labels={self.labels}"]
        answer = self.from_command_line(table, flags)
        self.assertEqual(answer, ([row[0] for row in rows], []))
        self.assertEqual(self.from_header(table, flags), answer)
