"""Writes sklearn_values.txt: small random examples, and what scikit-learn makes of them."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from sklearn.calibration import CalibratedClassifierCV
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC
from sklearn.tree import DecisionTreeClassifier


def line(name: str, values: NDArray[np.float64]) -> str:
    """The name, the rows and columns, and the values by row."""
    rows = values.reshape(len(values), -1)
    return f"{name} {len(rows)} {rows.shape[1]} " + " ".join(f"{x:.6g}" for x in rows.flat) + "\n"


def main() -> None:
    random = np.random.default_rng(1)
    labels = random.choice(3, size=145, p=[0.5, 0.35, 0.15])
    points = 0.8 * random.normal(size=(3, 4))[labels] + random.normal(size=(len(labels), 4))
    points = (points @ random.normal(size=(4, 4)) * [1, 10, 0.3, 3] + [0, 50, -2, 7]).round(3)
    features, queries, labels = points[:120], points[120:], labels[:120]
    text = line("features", features) + line("labels", labels) + line("queries", queries)

    scaler = StandardScaler().fit(features)
    features, queries = scaler.transform(features), scaler.transform(queries)
    svm = LinearSVC(dual=False, tol=1e-10).fit(features, labels)
    for name, model in {
        "lda": LinearDiscriminantAnalysis(),
        "bayes": GaussianNB(),
        "knn": KNeighborsClassifier(1),
        "knn5": KNeighborsClassifier(5),
        "svm": CalibratedClassifierCV(svm, cv="prefit"),
        "logistic": LogisticRegression(C=0.5, tol=1e-10, max_iter=1000),
        # Smaller nodes have equally good splits, among which scikit-learn chooses at random.
        "tree": DecisionTreeClassifier(min_samples_split=40, random_state=0),
    }.items():
        text += line(name, model.fit(features, labels).predict_proba(queries))
    Path(__file__).with_suffix(".txt").write_text(text)


if __name__ == "__main__":
    main()
