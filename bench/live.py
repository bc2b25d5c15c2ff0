"""`dormouse live` on standard input: its latency, its memory over a week, and its accuracy."""

import json
import statistics
from pathlib import Path

import inputs
from harness import FOLDER, Figure, dormouse, python, run


def latency(name: str, day: Path, *options: str | Path) -> list[Figure]:
    times = json.loads(run(python("live_driver.py", "latency", day, *options)).output)
    return [
        Figure(f"{name}: median answer", 1000 * statistics.median(times), "ms"),
        Figure(f"{name}: slowest answer", 1000 * max(times), "ms", at_most=20),
    ]


def accuracy() -> list[Figure]:
    models = ["general", {"name": "live", "preset": "general", "live": True}]
    study = {
        "dataset": str(inputs.simulation(4, 4, 4, "--seed=6")),
        "split": "all",
        "models": models,
    }
    file = FOLDER / "live.yaml"
    file.write_text(json.dumps(study))
    answer = run(dormouse("run", file, "--out", FOLDER / "live", "--force", "--json"))
    found = json.loads(answer.output)["models"]
    offline, live, rem = (
        100 * found["general"]["accuracy"],
        100 * found["live"]["accuracy"],
        found["live"]["live"],
    )
    return [
        Figure("general offline", offline, "%"),
        Figure("general live, after its warm-up", live, "%", at_least=round(offline - 3, 2)),
        Figure("REM bouts found", 100 * rem["rem_bouts_detected"] / rem["rem_bouts"], "%"),
        Figure("median delay to find one", rem["rem_delay_median_seconds"], "s"),
        Figure("false REM", rem["false_rem_per_hour"], "per hour"),
    ]


def measure() -> list[Figure]:
    day = inputs.day()
    general, network = FOLDER / "live-general.cal", FOLDER / "live-ssann.cal"
    causal = FOLDER / "ssann-causal.h5"
    if not causal.exists():
        changes = ["--set=classifier.causal=true", "--set=training.max_passes=1"]
        run(
            dormouse(
                "train", inputs.simulation(3, 2, 2.5), "--model=ssann", *changes, "--out", causal
            )
        )
    labelled = (day, "--labels", inputs.some_labels(), "--force", "--out")
    run(dormouse("calibrate", "--epoch=2.5", *labelled, general))
    run(dormouse("calibrate", "--model", causal, *labelled, network))
    days = json.loads(run(python("live_driver.py", "week", day, "--epoch=4")).output)
    return [
        *latency("general", day, "--calibration", general),
        *latency("causal ssann", day, "--model", causal, "--calibration", network),
        Figure("peak memory after a day", days[0], "MB"),
        Figure("after a week, against that", days[-1] / days[0], "x", at_most=1.1),
        *accuracy(),
    ]
