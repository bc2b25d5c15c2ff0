"""The build that a new user waits for in scripts/demo, beside that of the first release."""

import resource
import tempfile
from pathlib import Path

from harness import BENCH, THREADS, Figure, note, run

FIRST_RELEASE = "510d94e"


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def build_seconds(commit: str) -> float:
    """Configures and builds a fresh clone with an empty compiler cache, and gives the CPU time."""
    note(f"Building {commit}")
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder) / "dormouse"
        run(["git", "clone", "--quiet", "--no-checkout", BENCH.parent, clone])
        run(["git", "-C", clone, "checkout", "--quiet", commit])
        cold = ["env", f"CCACHE_DIR={folder}/ccache"]
        targets = ["--target", "dormouse", "dormouse_library"]
        before = children_cpu_seconds()
        run([*cold, "cmake", "-S", clone, "--preset", "default"])
        run([*cold, "cmake", "--build", clone / "build", "--parallel", str(THREADS), *targets])
        return children_cpu_seconds() - before


def measure() -> list[Figure]:
    head = run(["git", "-C", BENCH.parent, "rev-parse", "HEAD"]).output.strip()
    first, present = build_seconds(FIRST_RELEASE), build_seconds(head)
    return [
        Figure(f"CPU time of {FIRST_RELEASE}", first, "s"),
        Figure("CPU time of this commit", present, "s"),
        Figure("ratio", present / first, "times", at_most=0.5),
    ]
