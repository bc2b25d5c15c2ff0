"""Planning a large sweep, and the bias study at the size of Barger et al. (2019)."""

import shutil

from harness import BENCH, FOLDER, Figure, dormouse, note, run
from inputs import simulation

TASKS = 10000


def measure_planning() -> list[Figure]:
    """1,000 models under ten seeds, each trained on a quarter of an hour."""
    costs = ", ".join(str(1 + i) for i in range(TASKS // 10))
    experiment = FOLDER / "planning.yaml"
    dataset = simulation(2, 0.25, 10, rate=128)
    experiment.write_text(
        f"dataset: {dataset.relative_to(FOLDER)}\nsplit: {{kind: fixed, test: m2}}\n"
        f"seed: {list(range(10))}\ncalibration: {{minutes: 0}}\n"
        "models: [{preset: logistic, stages: [Wake, NREM]}]\n"
        f"sweep: {{classifier.cost: [{costs}]}}\n"
    )
    out = FOLDER / "planning"
    shutil.rmtree(out, ignore_errors=True)
    command = ["run", str(experiment), "--out", str(out)]
    planned = run(dormouse(*command, "--dry-run"))
    note(f"Running {TASKS} small tasks")
    first = run(dormouse(*command))
    listed = run(dormouse(*command, "--dry-run"))
    again = run(dormouse(*command))
    shutil.rmtree(out)
    hundred = list(range(2, 102))
    sweep = f"sweep={{training.max_passes: {hundred}, training.batch_size: {hundred}}}"
    changes = ["--set=models=ssann", "--set=seed=1", "--set", sweep]
    wide = run(dormouse(*command, "--dry-run", *changes))
    return [
        Figure("planning 10,000 different networks", wide.seconds, "s", at_most=5),
        Figure("tasks found finished", listed.output.count("finished"), "", at_least=TASKS),
        Figure("planning them", planned.seconds, "s", at_most=5),
        Figure("running them", first.seconds, "s"),
        Figure("listing them as finished", listed.seconds, "s", at_most=5),
        Figure("running again", again.seconds, "s", at_most=5),
    ]


def measure_bias() -> list[Figure]:
    """SS-ANN on three recordings of 12 h over all 99 balances, after one short pass of training."""
    dataset = simulation(4, 12, 2.5)
    out = FOLDER / "bias"
    shutil.rmtree(out, ignore_errors=True)
    shutil.rmtree(FOLDER / "cache", ignore_errors=True)
    changes = [f"dataset={dataset}", "split.test=[m2, m3, m4]", "published=null", "models=[ssann]"]
    changes += ["training.max_passes=1", "training.windows_per_pass=2048"]
    experiment = BENCH.parent / "experiments" / "barger2019" / "bias.yaml"
    whole = run(dormouse("run", experiment, "--out", out, *(f"--set={one}" for one in changes)))
    return [
        Figure("from the recordings to the report", whole.seconds, "s"),
        Figure("peak memory", whole.megabytes, "MB"),
    ]
