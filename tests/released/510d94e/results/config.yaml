name: stored
study: benchmark
seed: 1
dataset:
  name: dataset
  simulate: {subjects: 2, recordings: 1, hours: 0.4, rate: 128, epoch_seconds: 4, seed: 5, groups: 1, all_stages: false, second_scorer: false, start: 07:00:00}
  simulated: true
calibration: {minutes: 2}
split:
  kind: fixed
  test: [m2]
  validation_fraction: 0.15
models:
  - name: lda
    stages: [Wake, NREM, REM]
    classifier: {kind: lda}
    features: {kind: bands, emg: true, smooth: false, highest_hz: 100}
    standardize: {kind: mixture}
    training:
      rebalance: {kind: none}
