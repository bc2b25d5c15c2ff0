# A tour on simulated mice: a network on spectrograms, classifiers on band powers and a scorer that
# sees no labels, with both kinds of z-scoring, tested on three animals that they have not seen.
# For your own recordings: --set dataset=my-lab.yaml --set 'split.test=[a, b]'
name: quickstart
study: benchmark
dataset: ../datasets/simulated.yaml
seed: 1
split: {kind: fixed, test: [m4, m5, m6]}
calibration: {minutes: 10}
models:
  - {name: ssann-mixture, preset: ssann}
  - {name: ssann-standard, preset: ssann, standardize: standard}
  - {name: mcs-mixture, preset: mcs, standardize: mixture}
  - {name: mcs-standard, preset: mcs, standardize: standard}
  - {name: logistic-mixture, preset: logistic, standardize: mixture}
  - {name: robust-hmm, preset: robust-hmm}
