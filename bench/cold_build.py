"""The build that a new user waits for in scripts/demo, beside that of the first release."""

import resource
import tempfile
from pathlib import Path

import first_release
from harness import BENCH, THREADS, Figure, note, run


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def build_seconds(commit: str) -> float:
    """Configures and builds a fresh clone with an empty compiler cache, and gives the CPU time."""
    note(f"Building {commit}")
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder) / "dormouse"
        first_release.clone(commit, clone)
        cold = ["env", f"CCACHE_DIR={folder}/ccache"]
        targets = ["--target", "dormouse", "dormouse_library"]
        before = children_cpu_seconds()
        run([*cold, "cmake", "-S", clone, "--preset", "default"])
        run([*cold, "cmake", "--build", clone / "build", "--parallel", str(THREADS), *targets])
        return children_cpu_seconds() - before


def measure() -> list[Figure]:
    head = run(["git", "-C", BENCH.parent, "rev-parse", "HEAD"]).output.strip()
    first, present = build_seconds(first_release.COMMIT), build_seconds(head)
    return [
        Figure(f"CPU time of {first_release.COMMIT}", first, "s"),
        Figure("CPU time of this commit", present, "s"),
        Figure("ratio", present / first, "times", at_most=0.5),
    ]
