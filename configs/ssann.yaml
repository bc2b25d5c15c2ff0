# SS-ANN with mixture z-scoring (Barger et al. 2019).
stages: [Wake, NREM, REM]
features: multitaper
standardize: mixture
classifier: {kind: ssann, window: 13}
training:
  max_passes: 10
  batch_size: 256
  optimizer: {kind: sgd, learning_rate: 0.015, momentum: 0.9}
  schedule: {kind: step, factor: 0.85, every_passes: 1}
  rebalance: oversample
smooth: {kind: min-bout, seconds: 5}
