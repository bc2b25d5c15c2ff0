"""What the tests of `dormouse review` share."""

import csv
import http.client
import json
import os
import struct
import subprocess
import tempfile
import unittest
import uuid
from pathlib import Path
from urllib.parse import urlsplit

from review_driver import Server

PROGRAM = os.environ["DORMOUSE_PROGRAM"]
WAKE, NREM, REM, ARTIFACT = 1, 2, 3, 4
FLAG = 128


def write_edf(path, channels, seconds):
    """Each channel is (name, rate, function of time). One digital step is 0.1 uV."""

    def fields(width, *values):
        return b"".join(str(value).encode("latin-1").ljust(width) for value in values)

    n = len(channels)
    header = fields(8, 0) + fields(80, "X", "X") + fields(8, "01.01.20", "23.59.00", 256 * (n + 1))
    header += fields(44, "") + fields(8, seconds, 1) + fields(4, n)
    header += fields(16, *(name for name, _, _ in channels)) + fields(80, *[""] * n)
    for value in ("uV", -3000, 3000, -30000, 30000):
        header += fields(8, *[value] * n)
    header += fields(80, *[""] * n) + fields(8, *(rate for _, rate, _ in channels))
    records = (
        struct.pack(f"<{rate}h", *(round(10 * wave(second + i / rate)) for i in range(rate)))
        for second in range(seconds)
        for _, rate, wave in channels
    )
    path.write_bytes(header + fields(32, *[""] * n) + b"".join(records))
    return path


def rows_of(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def stages_of(path):
    return [row["stage"] for row in rows_of(path)]


class Client(Server):
    """A server, with the requests that its page would make."""

    def request(self, name, body=None, headers=None, path=None):
        """Gives the status and the body."""
        address = urlsplit(self.address)
        connection = http.client.HTTPConnection(address.hostname, address.port, timeout=60)
        try:
            method = "GET" if body is None else "POST"
            connection.request(method, path or address.path + name, body, headers or {})
            response = connection.getresponse()
            return response.status, response.read()
        finally:
            connection.close()

    def json(self, name, body=None):
        status, answer = self.request(name, None if body is None else json.dumps(body))
        assert status == 200, (status, answer)
        return json.loads(answer)

    def floats(self, name):
        status, answer = self.request(name)
        assert status == 200, (status, answer)
        return struct.unpack(f"<{len(answer) // 4}f", answer)

    def edit_body(self, *runs, **fields):
        revision = self.json("revisions")["marks"]
        return json.dumps({"id": str(uuid.uuid4()), "revision": revision, "runs": runs} | fields)

    def edit(self, *runs, **fields):
        """Each run is (first epoch, count, mark). Gives the status."""
        return self.request("edit", self.edit_body(*runs, **fields))[0]


class ReviewTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = os.environ | {"DORMOUSE_CACHE": str(self.folder / "cache")}
        self.labels = self.folder / "labels.tsv"

    def dormouse(self, *arguments, status=0):
        """Gives standard error."""
        result = subprocess.run(
            [PROGRAM, *arguments], capture_output=True, text=True, env=self.environment, timeout=120
        )
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stderr

    def simulate(self, hours=0.2):
        """Sets `recording`, in epochs of 4 s, and `truth`, its labels."""
        size = ["--subjects=1", f"--hours={hours}", "--rate=128", "--epoch=4"]
        self.dormouse("simulate", "--out", self.folder / "simulated", *size)
        self.recording = self.folder / "simulated" / "m1-day1.edf"
        self.truth = self.recording.with_suffix(".tsv")

    def simulate_and_train(self):
        """Also sets `model`, which needs a calibration."""
        self.simulate(hours=3)
        self.model = self.folder / "model.h5"
        options = ["--model=lda", "--set=standardize=mixture", "--out", self.model]
        self.dormouse("train", self.recording.with_name("dataset.yaml"), *options)

    def serve(self, *options):
        command = [PROGRAM, "review", self.recording, "--labels", self.labels, *options]
        server = Client(command, self.environment)
        self.addCleanup(server.close)
        return server
