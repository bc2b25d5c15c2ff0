#!/usr/bin/env python3
"""Run clang-tidy over the build's sources, skipping those whose content has passed before.

Usage: .ci/tidy.py [PATH...]    (after a build; PATHs limit it to sources under them)
"""

import functools
import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = "clang-tidy-22"
ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
DATABASE = BUILD / "tidy"
GCC_ONLY = re.compile(r" (--param=|-fvect-cost-model=)\S+")
FOR_LIBTORCH = ["-fno-openmp", f"-include{ROOT}/.ci/tidy_libtorch.h"]
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "dormouse-tidy"


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@functools.cache
def digest(path: str) -> str:
    return hashlib.sha256((BUILD / path).read_bytes()).hexdigest()


@functools.cache
def is_ours(path: str) -> bool:
    return (BUILD / path).resolve().is_relative_to(ROOT)


def included_files() -> dict[str, list[str]]:
    """Every file that the compiler read for each object, from Ninja's records."""
    blocks = output_of("ninja", "-C", str(BUILD), "-t", "deps").strip().split("\n\n")
    return {
        block.split(": #deps")[0]: [line.strip() for line in block.splitlines()[1:]]
        for block in blocks
    }


@functools.cache
def own_includes(source: Path) -> frozenset[Path]:
    """A file of this project, with all the others that it includes."""
    found = {source}
    for name in re.findall(r'^#include "(.+)"', source.read_text(), re.MULTILINE):
        folders = [*source.parents[:3], ROOT / "src", ROOT / "tests" / "io"]
        for header in (folder / name for folder in folders if (folder / name).exists()):
            found |= own_includes(header)
    return frozenset(found)


def single_sources(entry: dict[str, str]) -> list[dict[str, str]]:
    """Takes a translation unit of several sources apart, so that each is read by itself."""
    unit = entry["file"]
    if "/Unity/" not in unit:
        return [entry]
    sources = re.findall(r'^#include "(.+)"', Path(unit).read_text(), re.MULTILINE)
    return [entry | {"file": s, "command": entry["command"].replace(unit, s)} for s in sources]


def check(entry: dict[str, str], files: dict[str, list[str]], settings: str) -> bool:
    words = entry["command"].split()
    read = files.get(words[words.index("-o") + 1])
    if not read:
        print(f"{entry['file']}: not built yet; build before linting")
        return False
    system = [name for name in read if not is_ours(name)]
    inputs = system + [str(path) for path in own_includes(Path(entry["file"]))]
    content = [settings, entry["command"].replace(str(ROOT), ""), *sorted(map(digest, inputs))]
    stamp = PASSED / hashlib.sha256("\n".join(content).encode()).hexdigest()
    if stamp.exists():
        return True
    # The compiler has already judged warnings; Clang's differ, and some GCC flags are new to it.
    extra = ["-w", *(FOR_LIBTORCH if any("/ATen/" in name for name in inputs) else [])]
    result = subprocess.run(
        [TIDY, f"-p={DATABASE}", "--quiet", *(f"--extra-arg={x}" for x in extra), entry["file"]],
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
        entry | {"command": GCC_ONLY.sub("", entry["command"])}
        for unit in json.loads((BUILD / "compile_commands.json").read_text())
        for entry in single_sources(unit)
        if not Path(entry["file"]).is_relative_to(BUILD)
        and any(Path(entry["file"]).is_relative_to(path) for path in wanted)
    ]
    DATABASE.mkdir(exist_ok=True)
    (DATABASE / "compile_commands.json").write_text(json.dumps(entries))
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
