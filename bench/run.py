"""Times dormouse beside SciPy and PyTorch, on simulated signal. Exits with 1 on a missed target."""

import argparse
import dataclasses
import json
import os
import sys
from collections.abc import Callable
from pathlib import Path

import arrays
import busy
import cohort
import cold_build
import general
import joining
import lab_model
import live
import mcs
import rawcnn
import review
import robust_hmm
import ssann
import startup
import studies
import training
from harness import FOLDER, THREADS, CommandFailed, Figure, dormouse, note, run

BENCHMARKS: dict[str, Callable[[], list[Figure]]] = {
    "startup": startup.measure,
    "general": general.measure,
    "cohort": cohort.measure,
    "ssann": ssann.measure,
    "ssann-auto": ssann.measure_auto,
    "ssann-thirty-days": ssann.measure_thirty_days,
    "arrays": arrays.measure,
    "join": joining.measure,
    "rawcnn": rawcnn.measure,
    "ssann-training": training.measure_ssann,
    "rawcnn-training": training.measure_rawcnn,
    "training-memory": training.measure_memory,
    "lab-model": lab_model.measure,
    "busy": busy.measure,
    "live": live.measure,
    "mcs": mcs.measure,
    "robust-hmm": robust_hmm.measure,
    "bias": studies.measure_bias,
    "planning": studies.measure_planning,
    "review": review.measure,
    "cold-build": cold_build.measure,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    known = ", ".join(BENCHMARKS)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{known} (default: all)")
    parser.add_argument(
        "--out",
        type=Path,
        default=FOLDER / "results.json",
        help="where to write the figures (default: build/bench/results.json)",
    )
    arguments = parser.parse_args()
    for name in arguments.names:
        if name not in BENCHMARKS:
            parser.error(f"there is no benchmark '{name}'. Choose from {known}")
    return arguments


def table_row(figure: Figure) -> str:
    limits = [("at least", figure.at_least), ("at most", figure.at_most)]
    target = ", ".join(f"{words} {limit:g}" for words, limit in limits if limit is not None)
    verdict = "" if not target else "ok" if figure.met else "MISSED"
    value = f"{figure.value:.0f}" if figure.value >= 1000 else f"{figure.value:#.4g}"
    return f"  {figure.name:<36}{value:>9} {figure.unit:<10}{target:<16}{verdict}".rstrip()


def processor_name() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, "unknown")


def main() -> int:
    arguments = parse_arguments()
    FOLDER.mkdir(parents=True, exist_ok=True)
    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    # Children inherit this, so no library can take more processors than the other side has.
    cpus = sorted(os.sched_getaffinity(0))[:THREADS]
    os.sched_setaffinity(0, cpus)

    version = run(dormouse("--version")).output.strip()
    print(f"{version}; {len(cpus)} CPUs of {processor_name()}; simulated signal", flush=True)
    results: dict[str, list[Figure]] = {}
    for name in arguments.names or BENCHMARKS:
        os.sync()
        print(f"\n{name}", flush=True)
        results[name] = BENCHMARKS[name]()
        print("\n".join(map(table_row, results[name])), flush=True)

    met = all(figure.met for figures in results.values() for figure in figures)
    report = {
        "format_version": 1,
        "program": version,
        "processor": processor_name(),
        "cpus": len(cpus),
        "signal": "simulated",
        "met": met,
        "benchmarks": {
            name: [dataclasses.asdict(figure) | {"met": figure.met} for figure in figures]
            for name, figures in results.items()
        },
    }
    arguments.out.write_text(json.dumps(report, indent=2) + "\n")
    note(f"\nWrote {arguments.out}. {'Every target is met' if met else 'A target is missed'}.")
    return 0 if met else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except CommandFailed as failure:
        sys.exit(f"error: {failure}")
