"""Prints scikit-learn's values for the example in metrics_test.cpp."""
from sklearn import metrics  # type: ignore

REFERENCE = list("WWWWWWWNNNNNNNNNRRRRWWNNNNAAWW")
PREDICTED = list("WWWWWNWNNNNRNNNNNRRRWWWNNPWNWR")
STAGES = list("WNRPA")

print("accuracy", metrics.accuracy_score(REFERENCE, PREDICTED))
print("kappa", metrics.cohen_kappa_score(REFERENCE, PREDICTED))
print("macro F1", metrics.f1_score(REFERENCE, PREDICTED, average="macro"))
print(metrics.confusion_matrix(REFERENCE, PREDICTED, labels=STAGES).ravel().tolist())
for values in metrics.precision_recall_fscore_support(
        REFERENCE, PREDICTED, labels=STAGES, zero_division=0):
    print(values.tolist())
