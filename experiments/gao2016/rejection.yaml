# Fig. 5: error against the share of epochs that is left to a person.
# The 16 recordings are not public. Your own at full size, with `second_labels` if you have them:
#   --set dataset=my-lab.yaml
name: gao2016-rejection
study: rejection
dataset: ../../datasets/simulated-gao.yaml
split: {kind: blocks, epochs: 720, either_side: 90, fewest: 40}
calibration: {minutes: 0}
fractions: [0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2]
models: [svm, mcs]
published:
  source: Gao et al. 2016, Fig. 5
  values:
    - {what: "Share to reject to match a second scorer, consensus", value: 0.007, metric: models.mcs.fraction_to_match_second_scorer}
    - {what: "Share to reject to match a second scorer, SVM", value: 0.019, metric: models.svm.fraction_to_match_second_scorer}
    - {what: Accuracy of the consensus with 10% rejected, value: 0.98, metric: models.mcs.curve.0.1.accuracy}
    - {what: Share of its errors then that are its own, value: 0.31, metric: models.mcs.curve.0.1.shared_errors.unique_share}
