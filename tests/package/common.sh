# shellcheck shell=bash
# What the checks of an installed dormouse share. They work in the folder $work, which is removed.

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export DORMOUSE_CACHE=$work/cache

quietly() { "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2 && return 1; }; }

# Scores, trains and runs an experiment with the Python environment $1, from Python and with its
# command, in the current folder.
use_python_package() {
  quietly "$1/bin/dormouse" simulate --out mice --subjects 2 --hours 1 --rate 128 --force
  echo '{dataset: mice/dataset.yaml, split: {kind: subjects, folds: 2}, models: [lda]}' >lda.yaml
  quietly env -u PYTHONPATH "$1/bin/python" -c '
import sys
import dormouse
assert dormouse.__file__.startswith(sys.prefix)
quick = {"training.max_passes": 3, "classifier.window": 3}
model = dormouse.train("mice/dataset.yaml", "python.h5", model="ssann", set=quick, force=True)
hypnogram = dormouse.score("mice/m1-day1.edf", model=model, labels="mice/m1-day1.tsv", rescore=True)
assert dormouse.compare("mice/m1-day1.tsv", hypnogram).accuracy > 0.8
hypnogram.save("python.tsv", force=True)
assert dormouse.run("lda.yaml", force=True).metrics["models"]["lda"]["accuracy"] > 0.8'
  quietly "$1/bin/dormouse" train mice/dataset.yaml --model ssann --out command.h5 --force \
    --set training.max_passes=3 --set classifier.window=3
  "$1/bin/dormouse" score mice/m1-day1.edf --model python.h5 --labels mice/m1-day1.tsv --rescore \
    2>/dev/null | cmp - python.tsv
  quietly "$1/bin/dormouse" run lda.yaml --force
}
