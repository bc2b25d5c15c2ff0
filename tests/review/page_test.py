"""The page, by keyboard and mouse in headless Chromium."""

import math
import os
import signal
import unittest
from pathlib import Path

from review_driver import Browser, Page, chromium
from support import PROGRAM, REM, Client, ReviewTest, rows_of, stages_of, write_edf


class PageTest(ReviewTest):
    @classmethod
    def setUpClass(cls):
        if not chromium() and not os.environ.get("DORMOUSE_REQUIRE_TEST_DATA"):
            raise unittest.SkipTest("these tests need Chromium")
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self):
        errors, self.browser.errors = self.browser.errors, []
        self.assertEqual(errors, [])

    def open(self, server):
        page = Page(self.browser)
        self.addCleanup(page.close)
        page.open(server.address)
        return page

    def edit(self, page, keys):
        """Gives the stages on disk, at the moment that the page calls them saved."""
        page.press(keys)
        page.wait_for_text("saved", "Saved")
        return stages_of(self.labels)

    def cursor(self, page):
        return int(page.text("epoch").split()[1].replace(",", "")) - 1

    def label_score_and_correct(self, truth, least_agreement):
        """A new user's first session, with `truth` for the user's eye."""
        server = self.serve("--model", self.model)
        page = self.open(server)
        self.assertIn("3 Wake, 3 NREM, 3 REM", page.text("calibration"))
        manual = {}
        for stage in ("Wake", "NREM", "REM"):
            epochs = [i for i, name in enumerate(truth) if name == stage]
            for epoch in epochs[1::len(epochs) // 6]:
                page.go_to(epoch + 1)
                page.press(stage[0].lower())
                manual[epoch] = stage
        self.assertEqual(page.text("calibration"), "Enough to calibrate")

        self.edit(page, "")
        expected = self.folder / "expected.tsv"
        options = ["--model", self.model, "--labels", self.labels, "--out", expected]
        self.dormouse("score", self.recording, *options)
        scored = self.edit(page, "m")
        self.assertEqual(rows_of(self.labels), rows_of(expected))
        self.assertNotIn("Unscored", scored)
        agreement = sum(a == b for a, b in zip(scored, truth, strict=True)) / len(truth)
        self.assertGreater(agreement, least_agreement)

        rows = rows_of(self.labels)
        doubt = sorted((float(row["confidence"]), i) for i, row in enumerate(rows))
        for key, rank in (("l", 0), ("l", 1), ("Shift+L", 0)):
            page.press(key)
            self.assertEqual(self.cursor(page), doubt[rank][1])
        epoch = doubt[0][1]
        self.assertEqual(page.text("label"), f"{scored[epoch]}, by model")
        manual[epoch] = "NREM" if scored[epoch] == "Wake" else "Wake"
        corrected = [manual.get(i, stage) for i, stage in enumerate(scored)]
        self.assertEqual(self.edit(page, manual[epoch][0].lower()), corrected)
        self.edit(page, "Ctrl+z")
        self.assertEqual(rows_of(self.labels), rows)
        self.assertEqual(self.edit(page, "Ctrl+z").count("Unscored"), len(truth) - len(manual) + 1)
        self.assertEqual(self.edit(page, "Ctrl+y"), scored)
        self.assertEqual(self.edit(page, "Ctrl+Shift+Z"), corrected)

        page.open(server.address)
        self.assertEqual(self.cursor(page), epoch)
        self.assertEqual(page.text("label"), f"{manual[epoch]}, yours")
        self.assertEqual(stages_of(self.labels), corrected)
        self.edit(page, "m")
        rows = enumerate(rows_of(self.labels))
        self.assertEqual({i: row["stage"] for i, row in rows if row["source"] == "manual"}, manual)


class RealMouse(PageTest):
    @classmethod
    def setUpClass(cls):
        if not os.environ.get("DORMOUSE_TEST_DATA"):
            assert not os.environ.get("DORMOUSE_REQUIRE_TEST_DATA"), "DORMOUSE_TEST_DATA is unset"
            raise unittest.SkipTest("DORMOUSE_TEST_DATA is unset")
        super().setUpClass()

    def test_a_first_session_with_the_published_network(self):
        data = Path(os.environ["DORMOUSE_TEST_DATA"])
        self.recording, self.model = data / "real-mouse" / "mouse.edf", self.folder / "model.h5"
        network = data / "accusleep-networks" / "trainedNetwork4secEpochs.mat"
        self.dormouse("import", network, "--epoch=4", "--out", self.model)
        self.label_score_and_correct(stages_of(data / "real-mouse" / "mouse_events.tsv"), 0.8)


class Simulated(PageTest):
    def test_a_first_session(self):
        self.simulate_and_train()
        self.label_score_and_correct(stages_of(self.truth), 0.75)

    def test_ranges_and_jumps(self):
        self.simulate()
        second = self.folder / "second.tsv"
        second.write_text("onset\tduration\tstage\n0\t16\tWake\n16\t24\tNREM\n")
        page = self.open(self.serve("--compare", second, "--epoch=4"))
        stages = self.edit(page, "w 1 Shift+ArrowRight Shift+ArrowRight n v PageDown 3")
        self.assertEqual(stages[:14], ["Wake"] * 2 + ["NREM"] * 3 + ["REM"] * 8 + ["Unscored"])
        jumps = "Home Space Space Shift+Space u Shift+R d d".split()
        for key, epoch in zip(jumps, [0, 2, 5, 2, 13, 5, 2, 5], strict=True):
            page.press(key)
            self.assertEqual(self.cursor(page), epoch, key)
        stages = self.edit(page, "b Backspace Home t a x")
        self.assertEqual(stages[:13], ["Artifact", "Wake"] + ["NREM"] * 3 + ["Unscored"] * 8)
        self.assertEqual(page.text("label"), "Artifact, yours, flagged")
        self.assertEqual([row["flagged"] for row in rows_of(self.labels)[:2]], ["true", "false"])

        page.press("? w")
        self.assertIn("Next unscored epoch", page.text("help"))
        page.press("Escape")
        self.assertEqual(page.text("label"), "Artifact, yours, flagged")

    def test_the_mouse_selects_what_is_drawn(self):
        self.simulate()
        page = self.open(self.serve())
        self.edit(page, " ".join(["g 6 1 Enter"] + ["Shift+ArrowRight"] * 29 + ["r Home"]))
        first, last, y = page.evaluate(
            """(() => {
          const canvas = document.getElementById('overview'), { width, height } = canvas;
          const { data } = canvas.getContext('2d').getImageData(0, 30, width, height - 30);
          const rem = [];
          for (let i = 0; i < data.length; i += 4) {
            if (data.slice(i, i + 4).join() === '0,158,115,255') rem.push(i / 4 % width);
          }
          const { left, top } = canvas.getBoundingClientRect();
          return [left + Math.min(...rem), left + Math.max(...rem), top + 100];
        })()"""
        )
        for kind, x in (("Pressed", first + 2), ("Moved", last - 2), ("Released", last - 2)):
            event = {"x": x, "y": y, "button": "left", "clickCount": 1}
            page.call("Input.dispatchMouseEvent", type="mouse" + kind, **event)
        expected = ["Unscored"] * 60 + ["NREM"] * 30 + ["Unscored"] * 90
        self.assertEqual(self.edit(page, "n"), expected)

    def test_names_stay_text_and_the_clock_passes_midnight(self):
        channels = [("<script>", 64, math.sin), ("<img src=x>", 64, math.cos)]
        self.recording = write_edf(self.folder / "<b>mouse.edf", channels, 120)
        page = self.open(self.serve("--eeg=<script>", "--emg=#2"))
        self.assertEqual(page.text("recording"), "<b>mouse.edf")
        self.assertEqual(page.evaluate("document.querySelectorAll('script, img, b').length"), 1)
        page.evaluate(
            """window.drawn = [];
          CanvasRenderingContext2D.prototype.fillText = (text) => drawn.push(text); null"""
        )
        page.go_to("00:00:21")
        self.assertEqual((self.cursor(page), page.text("time")), (20, "00:00:20"))
        self.assertIn("<script>", page.evaluate("drawn"))

    def test_a_manifest_is_listed_and_its_suspects_are_stepped_through(self):
        self.simulate()
        self.labels.write_text(self.truth.read_text())
        rows = [f"<b>done,{self.recording},labels.tsv,0,0.1", f"new,{self.recording},,0.1,"]
        sheet = self.folder / "lab.csv"
        sheet.write_text("\n".join(["id,signal,labels,start_hours,hours", *rows, ""]))
        suspects = self.folder / "suspects.tsv"
        rows = [f"<b>done\t{onset}\t4\tWake\tREM\t0.9" for onset in (200, 40)]
        header = "recording\tonset\tduration\tstage\tsuggested\tscore"
        suspects.write_text("\n".join([header, *rows, ""]))
        for options, order in (
            ([], ["new", "<b>done"]),
            (["--suspects", suspects], ["<b>done", "new"]),
        ):
            server = Client([PROGRAM, "review", sheet, *options], self.environment)
            self.addCleanup(server.close)
            page = self.open(server)
            links = "[...document.querySelectorAll('td a')].map((a) => a.textContent)"
            self.assertEqual(page.evaluate(links), order)
        self.assertEqual(server.request("7/description")[0], 400)
        page.open(page.evaluate("document.querySelector('td a').href"))
        page.press("s")
        self.assertEqual(self.cursor(page), 50)
        page.press("s")
        self.assertIn("Suspect 2 of 2", page.text("message"))
        expected = stages_of(self.truth)
        expected[10] = "Artifact"
        self.assertEqual(self.edit(page, "a"), expected)
        self.assertFalse(page.evaluate("document.getElementById('back').hidden"))

    def test_a_stale_tab_overwrites_nothing(self):
        self.simulate()
        server = self.serve()
        page = self.open(server)
        # Its polls find nothing new, as if the other tab's edit came between two of them.
        page.evaluate(
            """const send = fetch, old = '{"marks": 0, "automatic": 0}';
          fetch = async (path, how) => path === 'revisions' ? new Response(old) : send(path, how);
          null"""
        )
        self.assertEqual(server.edit((0, 2, REM)), 200)
        page.press("w")
        page.wait_for_text("saved", "Not saved")
        self.assertIn("Another tab", page.text("message"))
        self.assertEqual(page.text("label"), "REM, yours")
        self.assertEqual(stages_of(self.labels)[:2], ["REM", "REM"])
        # An edit of another epoch is no conflict, and is not lost.
        self.assertEqual(server.edit((2, 1, REM)), 200)
        page.go_to(4)
        self.assertEqual(self.edit(page, "n")[:4], ["REM", "REM", "REM", "NREM"])

    def test_unsaved_edits_outlast_the_tab_and_the_server(self):
        self.simulate()
        server = self.serve()
        page = Page(self.browser)
        page.open(server.address)
        self.edit(page, "w")
        server.process.send_signal(signal.SIGSTOP)
        page.press("n r n")
        page.wait_for_text("saved", "Saving")
        server.close()
        page.close()
        self.assertEqual(stages_of(self.labels)[:2], ["Wake", "Unscored"])

        # Meanwhile the stages have other keys, and somebody has labelled one of those epochs.
        again = self.serve("--keys=REM,Wake")
        self.assertEqual(again.edit((3, 1, 2)), 200)
        page = self.open(again)
        self.assertEqual(self.edit(page, "")[:5], ["Wake", "NREM", "REM", "Wake", "Unscored"])
        self.assertIn("edits of 2 epochs are restored", page.text("message"))
        self.assertEqual(page.evaluate("localStorage.length"), 0)

    def test_an_edit_outlasts_a_broken_connection(self):
        self.simulate()
        page = self.open(self.serve())
        page.evaluate(
            """window.send = fetch;
          fetch = async (path, how) => {
            const answer = await send(path, how);
            if (path === 'edit') throw new TypeError('the answer was lost');
            return answer;
          }; null"""
        )
        page.press("w")
        page.wait_for_text("saved", "Not saved")
        page.evaluate("fetch = send; null")
        page.wait_for_text("saved", "Saved")
        self.assertEqual(self.edit(page, "n")[:3], ["Wake", "NREM", "Unscored"])

    def test_sigkill_loses_nothing_shown_as_saved_and_the_page_says_so(self):
        self.simulate()
        server = self.serve()
        page = self.open(server)
        page.press("w n r " * 10)
        page.wait_for_text("saved", "Saved")
        server.process.kill()
        page.wait_for_text("problem", "The server is gone")
        self.assertEqual(stages_of(self.labels)[:31], ["Wake", "NREM", "REM"] * 10 + ["Unscored"])
        page.press("w")
        self.assertIn("30 yours", page.text("progress"))
