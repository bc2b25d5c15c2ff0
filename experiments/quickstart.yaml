# SS-ANN with mixture and with standard z-scoring, trained on simulated mice and tested on two that
# it has not seen. To use your own recordings: --set dataset=my-lab.yaml --set 'split.test=[a, b]'
name: quickstart
study: benchmark
dataset: ../datasets/simulated.yaml
seed: 1
split: {kind: fixed, test: [m5, m6]}
calibration: {minutes: 10}
models:
  - {name: mixture, preset: ssann}
  - {name: standard, preset: ssann, standardize: standard}
