"""The rules of docs/develop/architecture.md that a compiler does not enforce."""

import re
import unittest
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = {
    str(path.relative_to(ROOT / "src")): path.read_text()
    for path in (ROOT / "src").rglob("*")
    if path.suffix in (".h", ".cpp", ".inc")
}
LAYERS = re.search(r"set\(layers ([^)]*)\)", (ROOT / "CMakeLists.txt").read_text())[1].split()
MAX_FILES_IN_A_FOLDER = 30


def layer_of(name):
    return name.split("/")[0]


def includes_of(name, sources):
    return re.findall(r'^#include "([^"]+)"', sources.get(name, ""), re.MULTILINE)


def upward_includes(sources):
    return [
        (name, header)
        for name in sources
        for header in includes_of(name, sources)
        if LAYERS.index(layer_of(header)) > LAYERS.index(layer_of(name))
    ]


def reached_from(name, sources):
    """The headers that a file includes, directly or through others."""
    reached, waiting = set(), [name]
    while waiting:
        fresh = set(includes_of(waiting.pop(), sources)) - reached
        reached |= fresh
        waiting += fresh
    return reached


def rules_reached_by_fronts(sources):
    return [
        (name, header)
        for name in sources
        if layer_of(name) in ("cli", "api", "python")
        for header in sorted(reached_from(name, sources))
        if layer_of(header) in ("models", "features", "train")
    ]


class Layers(unittest.TestCase):
    def test_every_folder_is_a_layer(self):
        self.assertEqual({layer_of(name) for name in SOURCES}, set(LAYERS))

    def test_includes_point_one_way(self):
        self.assertEqual(upward_includes(SOURCES), [])
        planted = {"train/a.cpp": '#include "analysis/roc.h"\n'}
        self.assertEqual(upward_includes(planted), [("train/a.cpp", "analysis/roc.h")])

    def test_the_fronts_see_no_model(self):
        self.assertEqual(rules_reached_by_fronts(SOURCES), [])
        planted = SOURCES | {"cli/a.cpp": '#include "workflows/scoring.h"\n'}
        self.assertIn(("cli/a.cpp", "models/model.h"), rules_reached_by_fronts(planted))

    def test_a_study_sees_only_scorers(self):
        for name in SOURCES:
            if name.startswith(("studies/kinds/", "studies/runners/", "studies/results/")):
                self.assertNotIn("models/model.h", reached_from(name, SOURCES), name)

    def test_only_the_training_module_includes_libtorch(self):
        users = [name for name, text in SOURCES.items() if re.search("<(torch|ATen|c10)/", text)]
        self.assertTrue(users)
        self.assertEqual([name for name in users if not name.startswith("train/torch/")], [])

    def test_what_only_linux_has_stands_in_one_file(self):
        only_linux = (
            r'sched_getaffinity|"/proc|"/sys/fs/cgroup|mallopt|<malloc\.h>|\.so"|st_[mc]tim\b'
        )
        users = [name for name, text in SOURCES.items() if re.search(only_linux, text)]
        self.assertEqual(users, ["core/system/linux.cpp"])

    def test_each_folder_fits_on_a_screen(self):
        files = Counter(path.parent for path in (ROOT / "src").rglob("*") if path.is_file())
        crowded = {str(k): count for k, count in files.items() if count > MAX_FILES_IN_A_FOLDER}
        self.assertEqual(crowded, {})


class Versions(unittest.TestCase):
    def test_the_package_and_the_recipe_have_the_programs(self):
        version = re.search(
            r"project\(dormouse VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text()
        )
        self.assertIn(f'\nversion = "{version[1]}"', (ROOT / "pyproject.toml").read_text())
        self.assertIn(f'version: "{version[1]}"', (ROOT / "recipe/recipe.yaml").read_text())


class WarningCodes(unittest.TestCase):
    def test_the_reference_lists_every_code_and_no_other(self):
        texts = [text for name, text in SOURCES.items() if name != "core/diagnostics.h"]
        given = {code for text in texts for code in re.findall(r"\bwarn\(\s*([^,]*),", text)}
        page = (ROOT / "docs/reference/warnings.md").read_text()
        listed = re.findall(r"^\| `([a-z-]+)` \| .+ \| .+ \|$", page, re.MULTILINE)
        self.assertEqual(sorted(f'"{code}"' for code in listed), sorted(given))
