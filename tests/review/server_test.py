"""The server, through HTTP."""

import gzip
import math
import random
import signal
import threading
from http.client import HTTPException
from pathlib import Path
from urllib.parse import urlsplit

from support import ARTIFACT, FLAG, NREM, REM, WAKE, ReviewTest, rows_of, stages_of, write_edf

NAMES = ["Unscored", "Wake", "NREM", "REM", "Artifact"]


class Refusals(ReviewTest):
    def setUp(self):
        super().setUp()
        self.simulate()
        self.server = self.serve()
        self.address = urlsplit(self.server.address)
        self.edit = self.server.edit_body((0, 1, WAKE))

    def assert_refused(self, status, **request):
        self.assertEqual(self.server.request("edit", **{"body": self.edit} | request)[0], status)
        self.assertFalse(self.labels.exists())

    def test_needs_the_token(self):
        token = self.address.path.strip("/")
        self.assertRegex(token, "^[0-9a-f]{32}$")
        self.assertNotIn(token, self.serve().address)
        for prefix in ("", "/" + token[:-1], f"/{token[:-1]}x"):
            self.assert_refused(403, path=prefix + "/edit")
            for name in ("", "main.js", "description", "marks", "trace?channel=0&block=0"):
                self.assertEqual(self.server.request("", path=f"{prefix}/{name}")[0], 403)

    def test_refuses_a_foreign_host_or_origin(self):
        for host in ("example.org", "localhost.example.org", "127.0.0.1:80@example.org"):
            self.assert_refused(403, headers={"Host": host})
            self.assertEqual(self.server.request("", headers={"Host": host})[0], 403)
        for origin in ("http://example.org", "null", "http://127.0.0.1:1"):
            self.assert_refused(403, headers={"Origin": origin})

    def test_accepts_a_tunnel_from_another_port(self):
        headers = {"Host": "localhost:9000", "Origin": "http://localhost:9000"}
        self.assertEqual(self.server.request("edit", self.edit, headers)[0], 200)

    def test_limits_the_body(self):
        self.assert_refused(413, body="", headers={"Content-Length": str(2**20 + 1)})
        self.assert_refused(411, body="", headers={"Transfer-Encoding": "chunked"})
        packed = gzip.compress(self.edit.encode().ljust(2**21))
        self.assert_refused(411, body=packed, headers={"Content-Encoding": "gzip"})
        self.assertEqual(self.server.request("edit", self.edit.ljust(2**20))[0], 200)

    def test_serves_no_other_files(self):
        (self.folder / "notes.js").write_text("private")
        self.assertEqual(self.server.request("main.js")[0], 200)
        for name in ("notes.js", "../notes.js", "%2e%2e%2fnotes.js", str(self.folder / "notes.js")):
            self.assertEqual(self.server.request(name)[0], 404)

    def test_listens_on_loopback_alone(self):
        rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
        own = [row[1] for row in rows if row[3] == "0A" and f":{self.address.port:04X}" in row[1]]
        self.assertEqual(own, [f"0100007F:{self.address.port:04X}"])

    def test_refuses_malformed_requests(self):
        for body in ("", "{", "[]", '{"id": 1, "revision": 0, "runs": []}'):
            self.assert_refused(400, body=body)
        outside = [(-1, 1, 1), (179, 2, 1), (1, 2**63 - 1, 1)]
        for run in outside + [(0, 0, 1), (0, 1, 99), (0.5, 1, 1), (0,)]:
            self.assert_refused(400, body=self.server.edit_body((0, 1, WAKE), run))
        self.assertFalse(any(self.server.json("marks")["marks"]))
        for name in ("tile", "tile?level=0&index=1", "tile?level=70&index=0", "trace?channel=0"):
            self.assertEqual(self.server.request(name)[0], 400)
        for name in ("channel=2&block=0", "channel=0&block=12", "channel=0&block=-1"):
            self.assertEqual(self.server.request("trace?" + name)[0], 400)

    def test_refuses_bad_usage(self):
        cases = {
            "is taken": ["--labels", self.labels, f"--port={self.address.port}"],
            "no such label file": ["--labels", self.folder / "typo.mat"],
            "cannot write in": ["--labels", self.folder / "absent" / "new.tsv"],
            "not a stage": ["--labels", self.labels, "--keys=REM,Nap"],
        }
        for message, options in cases.items():
            self.assertIn(message, self.dormouse("review", self.recording, *options, status=2))


class Files(ReviewTest):
    def setUp(self):
        super().setUp()
        self.simulate()

    def test_sigkill_loses_no_confirmed_edit(self):
        draw = random.Random(1)
        possible = [[0] * 180]  # as last confirmed, and with the edit that was under way
        for _ in range(8):
            server = self.serve()
            marks = server.json("marks")["marks"]
            self.assertIn(marks, possible)
            self.assertEqual(server.edit(), 200)
            threading.Timer(draw.uniform(0, 0.1), server.process.kill).start()
            with self.assertRaises((OSError, HTTPException, ValueError)):
                while True:
                    first, count = draw.randrange(170), draw.randint(1, 10)
                    mark = draw.randrange(5) + draw.choice([0, 0, FLAG])
                    possible = [marks, marks[:first] + [mark] * count + marks[first:][count:]]
                    self.assertEqual(server.edit((first, count, mark)), 200)
                    marks = possible[1]
            self.assertEqual(server.process.wait(), -signal.SIGKILL)
            named = [[NAMES[mark % FLAG] for mark in marks] for marks in possible]
            self.assertIn(stages_of(self.labels), named)

    def test_stops_cleanly_and_writes_nothing_unasked(self):
        server = self.serve()
        server.process.send_signal(signal.SIGINT)
        self.assertEqual(server.process.wait(timeout=30), 0)
        self.assertFalse(self.labels.exists())

    def test_a_stale_edit_is_refused_and_a_repeated_one_applies_once(self):
        server = self.serve()
        edit = server.edit_body((0, 2, WAKE))
        self.assertEqual(server.request("edit", edit), server.request("edit", edit))
        self.assertEqual(server.edit((0, 1, REM), revision=0), 409)
        self.assertEqual(server.edit((1, 1, NREM), revision=1), 200)
        self.assertEqual(server.request("edit", edit)[0], 409)
        self.assertEqual(stages_of(self.labels)[:3], ["Wake", "NREM", "Unscored"])

    def test_leaves_a_file_that_another_program_changed(self):
        first, second = self.serve(), self.serve()
        self.assertEqual(first.edit((0, 1, WAKE)), 200)
        status, message = second.request("edit", second.edit_body((0, 1, REM)))
        self.assertEqual(status, 500)
        self.assertIn(b"another program", message)
        self.assertEqual(stages_of(self.labels)[0], "Wake")
        self.assertEqual(second.json("marks")["marks"][0], 0)

    def test_never_rewrites_a_file_that_would_lose_something(self):
        cases = {
            "commas.csv": "onset,duration,stage\n0,4,Wake\n4,4,NREM\n",
            "notes.tsv": "onset\tduration\tstage\tnote\n0\t4\tWake\tfed\n4\t4\tNREM\tquiet\n",
            "finer.tsv": "onset\tduration\tstage\n0\t2\tWake\n2\t2\tWake\n4\t4\tNREM\n",
            "uneven.tsv": "onset\tduration\tstage\n0\t3.713\tWake\n3.713\t1.2\tNREM\n"
            "4.913\t3.087\tNREM\n",
        }
        for name, text in cases.items():
            self.labels = self.folder / name
            self.labels.write_text(text)
            self.assertEqual(self.serve("--epoch=4").edit((2, 1, REM)), 200)
            self.assertEqual(self.serve("--epoch=4").edit((3, 1, ARTIFACT)), 200)
            self.assertEqual(self.labels.read_text(), text)
            beside = stages_of(self.folder / f"{name}.review.tsv")
            self.assertEqual(beside[:5], ["Wake", "NREM", "REM", "Artifact", "Unscored"])

    def test_edits_its_own_file_in_place_through_a_link(self):
        before = stages_of(self.truth)
        self.truth.chmod(0o600)
        self.labels.symlink_to(self.truth)
        self.assertEqual(self.serve("--stages=Cataplexy", "--keys=Cataplexy").edit((0, 1, 1)), 200)
        self.assertEqual(stages_of(self.truth), ["Cataplexy"] + before[1:])
        self.assertEqual(self.truth.stat().st_mode & 0o777, 0o600)


class Signals(ReviewTest):
    def test_power_and_traces_are_those_of_the_signal(self):
        def eeg(t):
            return 500 + 100 * math.sin(2 * math.pi * (3 if t < 40 else 7) * t)

        def emg(t):  # its slow part is not muscle
            return 200 * math.sin(2 * math.pi * t) + 10 * math.sin(2 * math.pi * 100 * t)

        channels = [("EEG", 250, eeg), ("EMG", 500, emg)]
        self.recording = write_edf(self.folder / "sines.edf", channels, 80)
        server = self.serve()
        for level, column, hertz in ((0, 0, 3), (0, 9, 3), (0, 10, 7), (2, 1, 3), (2, 4, 7)):
            *spectrum, muscle = server.floats(f"tile?level={level}&index=0")[81 * column:][:81]
            power = [0.25 * 10 ** (decibels / 10) for decibels in spectrum]
            centre = sum(0.25 * (i + 1) * share for i, share in enumerate(power)) / sum(power)
            self.assertAlmostEqual(sum(power), 100**2 / 2, delta=50)
            self.assertAlmostEqual(centre, hertz, delta=0.02)
            self.assertAlmostEqual(muscle, 10 * math.log10(10**2 / 2), delta=0.2)
        self.assertTrue(all(map(math.isnan, server.floats("tile?level=0&index=0")[81 * 20:])))

        trace = server.floats("trace?channel=0&block=1")
        self.assertEqual(len(trace), 64 * 250)
        self.assertLess(max(abs(trace[i] - eeg(64 + i / 250)) for i in range(16 * 250)), 0.06)
        self.assertTrue(all(map(math.isnan, trace[16 * 250:])))

    def test_a_fast_channel_keeps_its_spikes_and_needs_no_emg(self):
        channels = [("EEG \xb5", 4000, lambda t: 900 if t == 5 else -700 if t == 6.00025 else 0)]
        self.recording = write_edf(self.folder / "fast.edf", channels, 12)
        server = self.serve()
        self.assertEqual(len(server.json("description")["channels"]), 1)
        trace = server.floats("trace?channel=0&block=0")[: 12 * 1024]
        self.assertAlmostEqual(trace.index(max(trace)) / 1024, 5, delta=0.002)
        self.assertEqual((round(min(trace)), round(max(trace))), (-700, 900))


class Scoring(ReviewTest):
    def setUp(self):
        super().setUp()
        self.simulate_and_train()
        self.stages = stages_of(self.truth)

    def label_some(self, server, count):
        for mark in (WAKE, NREM, REM):
            epochs = [i for i, stage in enumerate(self.stages) if stage == NAMES[mark]]
            self.assertEqual(server.edit(*((i, 1, mark) for i in epochs[::7][:count])), 200)

    def test_calibrates_on_manual_labels_alone_and_keeps_them(self):
        server = self.serve("--model", self.model)
        self.label_some(server, server.json("description")["needs"][0]["epochs"])
        last = len(self.stages) - 1
        server.edit((last, 1, REM + FLAG), (last - 1, 1, ARTIFACT))
        manual = self.labels.read_text()
        expected = self.folder / "expected.tsv"
        options = ["--model", self.model, "--labels", self.labels, "--out", expected]
        self.dormouse("score", self.recording, *options)

        for _ in range(2):
            server.json("score", {})
            self.assertEqual(rows_of(self.labels), rows_of(expected))
        again = self.serve("--model", self.model)
        again.json("score", {})
        self.assertEqual(rows_of(self.labels), rows_of(expected))
        self.assertEqual(self.labels.read_text().count("manual"), last + 1 - manual.count("Unsc"))

    def test_auto_calibration_scores_with_no_labels(self):
        options = ["--model", self.model, "--standardize", "auto"]
        server = self.serve(*options)
        self.assertEqual(server.json("description")["needs"], [])
        server.json("score", {})
        expected = self.folder / "expected.tsv"
        self.dormouse("score", self.recording, *options, "--out", expected)
        self.assertEqual(stages_of(self.labels), stages_of(expected))

    def test_a_scoring_can_be_undone(self):
        server = self.serve("--model", self.model)
        self.label_some(server, 5)
        before = self.labels.read_text()
        revision = server.json("score", {})["automatic"]
        after = self.labels.read_text()
        self.assertNotEqual(before, after)
        for expected in (before, after):
            revision = server.json("swap-scoring", {"revision": revision})["automatic"]
            self.assertEqual(self.labels.read_text(), expected)
        self.assertEqual(server.request("swap-scoring", '{"revision": 1}')[0], 409)

    def test_the_output_of_score_is_not_taken_for_manual(self):
        options = ["--model", self.model, "--labels", self.truth, "--rescore", "--reject=0.1"]
        self.dormouse("score", self.recording, *options, "--out", self.labels)
        before = rows_of(self.labels)
        rejected = stages_of(self.labels).index("Unscored")
        server = self.serve()
        self.assertFalse(any(server.json("marks")["marks"]))
        server.edit((rejected, 1, REM))
        expected = [row | {"source": "model"} for row in before]
        expected[rejected] |= {"stage": "REM", "confidence": "1.000000"}
        expected[rejected] |= {"source": "manual", "reason": "n/a"}
        self.assertEqual(rows_of(self.labels), expected)
