"""The program of the first release, which several benchmarks run beside today's."""

from pathlib import Path

from harness import BENCH, FOLDER, THREADS, Command, note, run

COMMIT = "510d94e"


def clone(commit: str, folder: Path) -> None:
    run(["git", "clone", "--quiet", "--no-checkout", BENCH.parent, folder])
    run(["git", "-C", folder, "checkout", "--quiet", commit])


def dormouse(*arguments: str | Path) -> Command:
    """Builds that program on first use, and keeps it in the benchmarks' folder."""
    source = FOLDER / COMMIT
    program = source / "build" / "dormouse"
    if not program.exists():
        note(f"Building {COMMIT}")
        if not source.exists():
            clone(COMMIT, source)
        run(["cmake", "-S", source, "--preset", "default", "-DDORMOUSE_TESTS=OFF"])
        run(["cmake", "--build", program.parent, "--parallel", str(THREADS), "-t", "dormouse"])
    return [program, *arguments]
