# A reconstruction of SPINDLE (Miladinovic et al. 2019), as Barger et al. 2019 describe it.
stages: [Wake, NREM, REM]
features: stft
standardize: standard
classifier: spindle
training:
  max_passes: 5
  batch_size: 100
  optimizer: {kind: adam, learning_rate: 5.0e-5}
  rebalance: class-weights
smooth: viterbi
