"""The shipped manifests and experiments, on trees laid out as the public datasets are.

The signal is simulated. Usage: layouts_test.py PROGRAM accusleep|mssv|real-mssv
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "bench"))
SKIPPED = 77
MODEL = "models=[{name: m, preset: logistic, standardize: mixture}]"


def dormouse(*arguments):
    done = subprocess.run([sys.argv[1], *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def run(experiment, *changes, flags=()):
    sets = [f"--set={change}" for change in (MODEL, *changes)]
    return json.loads(dormouse("run", ROOT / "experiments" / experiment, "--json", *sets, *flags))


def stages_in(path):
    return [line.split("\t")[2] for line in path.read_text().splitlines()[1:]]


def accusleep():
    import numpy as np
    from baseline_files import read_channel
    from scipy.io import savemat

    def write(source, folder, times=1):
        folder.mkdir(parents=True)
        for name in ("EEG", "EMG"):
            samples = (10 * read_channel(source.with_suffix(".edf"), name)[0]).astype(np.int16)
            savemat(folder / f"{name}.mat", {name: np.tile(samples, times)})
        digits = [{"REM": 1.0, "Wake": 2.0, "NREM": 3.0}[name] for name in stages_in(source)]
        savemat(folder / "labels.mat", {"labels": np.tile(digits, times)}, oned_as="column")

    dormouse(*"simulate --out sim --subjects 2 --recordings 3 --hours 1 --rate 512".split(),
             "--epoch=2.5")
    for mouse in (1, 2):
        for day in (1, 2, 3):
            folder = Path(f"datasets/accusleep/4-hour_recordings/Mouse0{mouse}/Day{day}")
            write(Path(f"sim/m{mouse}-day{day}.tsv"), folder)
    days = Path("datasets/accusleep/24-hour_recordings/Mouse01")
    write(Path("sim/m1-day3.tsv"), days / "Day1", 24)
    shutil.copytree(days / "Day1", days / "Day2", copy_function=os.link)

    metrics = run("barger2019/accuracy.yaml", "dataset=datasets/accusleep.yaml")
    assert list(metrics["models"]["m"]["subjects"]) == ["Mouse01", "Mouse02"]
    assert len(metrics["folds"]["test"]["test"]) == 4
    assert metrics["models"]["m"]["accuracy"] > 0.9

    both = "dataset=[datasets/accusleep.yaml, datasets/accusleep-light.yaml]"
    split = ["split.train=4-hour", "split.test=24h-Mouse01-Day1"]
    metrics = run("barger2019/bias.yaml", both, *split, "balances.REM=0.05")
    assert metrics["folds"]["test"]["test"] == {"24h-Mouse01-Day1": 12 * 1440}
    assert list(metrics["folds"]["test"]["calibration"]) == ["24h-Mouse01-Day2"]
    assert metrics["models"]["m"]["accuracy"] > 0.9


def mssv():
    dormouse(*"simulate --out sim --subjects 4 --hours 1 --rate 128".split())
    root = Path("datasets/ds006366")
    for mouse in range(1, 5):
        folder = root / f"sub-00{mouse}" / "eeg"
        folder.mkdir(parents=True)
        stem = f"sub-00{mouse}_task-sleep_run-1"
        signal = Path(f"sim/m{mouse}-day1.edf").read_bytes()
        (folder / f"{stem}_eeg.edf").write_bytes(signal[:256] + b"EEG1" + signal[260:])
        names = stages_in(Path(f"sim/m{mouse}-day1.tsv"))
        rows = [
            f"{4 * i}\t{3 if i + 1 == len(names) else 4}\t{1 + ['Wake', 'NREM', 'REM'].index(name)}"
            for i, name in enumerate(names)
        ]
        (folder / f"{stem}_events.tsv").write_text("\n".join(["onset\tduration\tstage", *rows, ""]))
    levels = {"1": "Wake", "2": "NREM", "3": "REM", "4": "Artifact"}
    (root / "task-sleep_events.json").write_text(json.dumps({"stage": {"Levels": levels}}))
    labs = "".join(f"sub-00{mouse}\tlab_{1 + mouse % 2}\n" for mouse in range(1, 5))
    (root / "participants.tsv").write_text("participant_id\tlab\n" + labs)

    metrics = run("ours/leave-one-lab-out.yaml", "dataset=datasets/mssv.yaml")
    tested = {lab: [name[:7] for name in sets["test"]] for lab, sets in metrics["folds"].items()}
    assert tested == {"lab_2": ["sub-001", "sub-003"], "lab_1": ["sub-002", "sub-004"]}
    assert metrics["models"]["m"]["accuracy"] > 0.85


def real_mssv():
    """The real tree, whose signals we lack: planning reads none, so empty files stand in."""
    root = Path("datasets/ds006366")
    source = Path(os.environ["DORMOUSE_TEST_DATA"]) / "mssv-hypnograms"
    for file in filter(Path.is_file, source.rglob("*")):
        link = root / file.relative_to(source)
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(file)
        if link.name.endswith("_events.tsv"):
            link.with_name(link.name.replace("_events.tsv", "_eeg.edf")).touch()
    planned = ["ours/leave-one-lab-out.yaml", "dataset=datasets/mssv.yaml"]
    labs = sorted(task["task"] for task in run(*planned, flags=["--dry-run"]))
    assert labs == [f"m / lab_{lab}" for lab in range(1, 6)], labs
    assert len(run(*planned, "split=leave-one-subject-out", flags=["--dry-run"])) == 92
    assert len(run(*planned, "split=blocks", flags=["--dry-run"])) == 148


def main():
    check = {"accusleep": accusleep, "mssv": mssv, "real-mssv": real_mssv}[sys.argv[2]]
    if check is real_mssv and not os.environ.get("DORMOUSE_TEST_DATA"):
        print("This test needs DORMOUSE_TEST_DATA.")
        return 1 if os.environ.get("DORMOUSE_REQUIRE_TEST_DATA") else SKIPPED
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["DORMOUSE_CACHE"] = folder + "/cache"
        os.mkdir("datasets")
        for manifest in (ROOT / "datasets").glob("*.yaml"):
            shutil.copy(manifest, "datasets")
        check()
    return 0


if __name__ == "__main__":
    sys.exit(main())
