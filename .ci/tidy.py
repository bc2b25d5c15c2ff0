#!/usr/bin/env python3
"""Run clang-tidy over the build's sources, skipping those whose content has passed before.

Usage: .ci/tidy.py [PATH...]    (after a build; PATHs limit it to sources under them)
"""

import functools
import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = "clang-tidy-22"
ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
FOR_LIBTORCH = ["-fno-openmp", f"-include{ROOT}/.ci/tidy_libtorch.h"]
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "dormouse-tidy"


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@functools.cache
def digest(path: str) -> str:
    return hashlib.sha256((BUILD / path).read_bytes()).hexdigest()


def included_files() -> dict[str, list[str]]:
    """Every file that the compiler read for each object, from Ninja's records."""
    blocks = output_of("ninja", "-C", str(BUILD), "-t", "deps").strip().split("\n\n")
    return {
        block.split(": #deps")[0]: [line.strip() for line in block.splitlines()[1:]]
        for block in blocks
    }


def check(entry: dict[str, str], files: dict[str, list[str]], settings: str) -> bool:
    words = entry["command"].split()
    inputs = files.get(words[words.index("-o") + 1])
    if not inputs:
        print(f"{entry['file']}: not built yet; build before linting")
        return False
    content = [settings, entry["command"].replace(str(ROOT), ""), *sorted(map(digest, inputs))]
    stamp = PASSED / hashlib.sha256("\n".join(content).encode()).hexdigest()
    if stamp.exists():
        return True
    # The compiler has already judged warnings; Clang's differ, and some GCC flags are new to it.
    extra = ["-w", *(FOR_LIBTORCH if any("/ATen/" in name for name in inputs) else [])]
    result = subprocess.run(
        [TIDY, "-p", str(BUILD), "--quiet", *(f"--extra-arg={x}" for x in extra), entry["file"]],
        capture_output=True,
        text=True,
    )
    if result.returncode != 0:
        print(result.stdout + result.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main(paths: list[str]) -> int:
    wanted = [Path(path).resolve() for path in paths] or [ROOT]
    entries = [
        entry
        for entry in json.loads((BUILD / "compile_commands.json").read_text())
        if not Path(entry["file"]).is_relative_to(BUILD)
        and any(Path(entry["file"]).is_relative_to(path) for path in wanted)
    ]
    version = output_of(TIDY, "--version").splitlines()[0]
    settings = version + (ROOT / ".clang-tidy").read_text()
    files = included_files()
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda entry: check(entry, files, settings), entries))
    print(f"clang-tidy: {sum(results)} of {len(results)} files are clean")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
