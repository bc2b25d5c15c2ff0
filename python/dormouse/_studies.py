"""The functions that work on a dataset or an experiment."""

import json
from pathlib import Path
from typing import Any

from ._calls import AnyPath, Call
from ._results import Analysis, Results, TrainedModel
from ._runner import perform
from ._warnings import warnings_from


def train(
    dataset: AnyPath,
    out: AnyPath,
    *,
    model: AnyPath | None = None,
    quiet: bool = False,
    **flags: Any,
) -> TrainedModel:
    """Trains a model on a manifest's labelled recordings, as `dormouse train` does.

    Args:
        out: The model file to write.
        model: A preset such as "ssann", or a YAML file. The default is the best of a few.
        **flags: `seed=1`, `force=True`, `threads=2`, or `set={"training.max_passes": 3}`.
    """
    call = Call("train").take(dataset=dataset, out=out, model=model, **flags)
    facts = _facts(call, quiet, apart=True)
    report = facts.pop("report")
    return TrainedModel(Path(out), Path(report) if report else None, **facts)


def run(
    experiment: AnyPath, out: AnyPath | None = None, *, quiet: bool = False, **flags: Any
) -> Results:
    """Runs an experiment file, as `dormouse run` does. One that was stopped goes on where it was.

    Args:
        out: The results folder. The default is results/NAME.
        **flags: `seed=1`, `force=True`, `threads=2`, or `set={"split.folds": 3}`.
    """
    facts = _facts(Call("run").take(experiment=experiment, out=out, **flags), quiet, apart=True)
    report = Path(facts.pop("report"))
    return Results(report.parent, report, **facts)


def analyze(dataset: AnyPath, out: AnyPath, *, quiet: bool = False, **flags: Any) -> Analysis:
    """Makes a scored cohort's report, figures and tables in `out`, as `dormouse analyze` does.

    Args:
        **flags: `baseline="ZT8-12"`, `baseline_condition="saline"`, `seed=1` or `force=True`.
    """
    facts = _facts(Call("analyze").take(dataset=dataset, out=out, **flags), quiet)
    return Analysis(Path(out), Path(facts.pop("report")), **facts)


def _facts(call: Call, quiet: bool, apart: bool = False) -> dict[str, Any]:
    answer = perform(call, quiet, apart=apart)
    return {**json.loads(answer["facts"]), "warnings": warnings_from(answer["warnings"])}
