"""Keeps the main figures of results/runs in results/reference, and tabulates them in the docs."""

import json
import shutil
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
RUNS = ROOT / "results" / "runs"
REFERENCE = ROOT / "results" / "reference"
PAGE = ROOT / "docs" / "evidence" / "papers.md"
HEADER = "| Result | Command: `dormouse run experiments/…` | Published | Ours | Our data |"
MOST_ROWS = 8  # of one experiment; its report has them all
KEPT_PARTS = ("classes", "curve", "effect")


def rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: rounded(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [rounded(inner) for inner in value]
    return float(f"{value:.4g}") if isinstance(value, float) else value


def headline(figures: dict[str, Any]) -> dict[str, Any]:
    """Without the detail by animal, fold and balance."""
    return {
        key: value
        for key, value in figures.items()
        if key in KEPT_PARTS or key == "published" or not isinstance(value, (dict, list))
    }


def keep(run: Path) -> None:
    metrics = json.loads((run / "metrics.json").read_text())
    if not metrics["simulated"] or metrics["failed_tasks"]:
        raise SystemExit(f"{run}: only a whole run on simulated data is a reference")
    models = {name: headline(model) for name, model in metrics["models"].items()}
    stem = REFERENCE / run.relative_to(RUNS)
    stem.parent.mkdir(parents=True, exist_ok=True)
    kept = rounded(headline(metrics) | {"models": models})
    stem.with_suffix(".json").write_text(json.dumps(kept, indent=1) + "\n")
    shutil.copyfile(run / "figures" / "finding.svg", stem.with_suffix(".svg"))


def rows_of(file: Path) -> list[str]:
    name = file.relative_to(REFERENCE).with_suffix("")
    values = json.loads(file.read_text()).get("published", {}).get("values", [])
    return [
        f"| {value['what']} | `{name}.yaml` | {value['published']:g} | "
        + ("n/a" if value["obtained"] is None else f"{value['obtained']:.3g}")
        + " | simulated |"
        for value in values[:MOST_ROWS]
    ]


def main() -> None:
    for metrics in sorted(RUNS.rglob("metrics.json")):
        keep(metrics.parent)
    rows = [row for file in sorted(REFERENCE.rglob("*.json")) for row in rows_of(file)]
    before, rest = PAGE.read_text().split(HEADER)
    table = "\n".join([HEADER, "|---|---|---|---|---|", *rows])
    PAGE.write_text(before + table + rest[rest.index("\n\n"):])


if __name__ == "__main__":
    main()
