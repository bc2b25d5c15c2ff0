"""Makes a Python model into a `command` of an experiment."""

import inspect
import json
import pickle
import random
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import InputError
from ._task import Recording, read_recording, write_answer


def serve(estimator: Any, arguments: Sequence[str] | None = None) -> None:
    """Answers `dormouse run` with `estimator`, from a script that is a `command` there.

        dormouse.serve(RandomForestClassifier())

    The estimator is pickled between fitting and scoring. It is one of these:

    - A scikit-learn classifier, or anything with `fit(X, y)` and `predict(X)`.
    - An object with `fit(X, y)` and `score(X)`.
    - An object with `fit(recordings)` and `score(recording)`, which get each `Recording` whole.

    `X` has a row for each epoch that is not faulty: its features, or channels by samples if the
    experiment names none. `y` numbers the stages from 0, in the experiment's order. The answer is a
    stage for each row, by name or number, or a row of probabilities.

    Args:
        arguments: "fit" or "score", and the task's file. By default the script's last two.
    """
    arguments = sys.argv[1:][-2:] if arguments is None else arguments
    if len(arguments) != 2 or arguments[0] not in ("fit", "score"):
        raise InputError(
            f"{sys.argv[0]} is for `dormouse run` to call. Name it in an experiment's models: "
            f"{{name: mine, command: [python3, {Path(sys.argv[0]).name}], features: bands}}"
        )
    task = json.loads(Path(arguments[1]).read_text(encoding="utf-8"))
    stored = Path(task["state"], "estimator.pickle")
    seed = task["seed"] % 2**32
    _seed_libraries(seed)
    if arguments[0] == "fit":
        _seed_estimator(estimator, seed)
        _fit(estimator, task)
        stored.write_bytes(pickle.dumps(estimator))
    else:
        entry = task["recordings"][0]
        recording = read_recording(task, entry)
        write_answer(entry["out"], recording, *_score(pickle.loads(stored.read_bytes()), recording))


def _seed_libraries(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed)
    if "torch" in sys.modules:
        sys.modules["torch"].manual_seed(seed)


def _seed_estimator(estimator: Any, seed: int) -> None:
    if hasattr(estimator, "get_params"):
        unset = [name for name, value in estimator.get_params().items() if value is None]
        estimator.set_params(**{name: seed for name in unset if name.endswith("random_state")})


def _takes_recordings(estimator: Any) -> bool:
    return len(inspect.signature(estimator.fit).parameters) == 1


def _is_sound(rows: NDArray[np.float32]) -> NDArray[np.bool_]:
    return np.asarray(np.isfinite(rows).reshape(len(rows), -1).all(axis=1))


def _fit(estimator: Any, task: dict[str, Any]) -> None:
    recordings = (read_recording(task, entry) for entry in task["recordings"])
    if _takes_recordings(estimator):
        estimator.fit(list(recordings))
        return
    rows, stages = [], []
    for recording in recordings:
        own_rows = recording.by_epoch()
        is_usable = _is_sound(own_rows) & np.isin(recording.labels, recording.stages)
        rows.append(own_rows[is_usable])
        stages += [recording.stages.index(name) for name in recording.labels[is_usable]]
    estimator.fit(np.concatenate(rows), np.array(stages, dtype=np.int64))


def _score(estimator: Any, recording: Recording) -> tuple[Any, NDArray[np.intp]]:
    """Returns the estimator's answer, and the epochs that it is for."""
    if _takes_recordings(estimator):
        return estimator.score(recording), np.arange(len(recording.labels))
    rows = recording.by_epoch()
    epochs = np.flatnonzero(_is_sound(rows))
    if len(epochs) == 0:
        return [], epochs
    if hasattr(estimator, "predict_proba") and hasattr(estimator, "classes_"):
        probabilities = np.zeros((len(epochs), len(recording.stages)))
        probabilities[:, estimator.classes_] = estimator.predict_proba(rows[epochs])
        return probabilities, epochs
    answer = estimator.predict if hasattr(estimator, "predict") else estimator.score
    return answer(rows[epochs]), epochs
