# The raw-EEG CNN with pre-REM (Grieger et al. 2021).
stages: [Wake, NREM, REM, PreREM, Artifact]
features: raw
standardize: none
classifier: {kind: rawcnn, filters: 96}
training:
  max_passes: 50
  batch_size: 256
  optimizer: {kind: adam, learning_rate: 2.56e-4}
  schedule: {kind: warmup, passes: 12, start_fraction: 0.1, decay: 0.06}
  weight_decay: {kind: weights, strength: 1.0e-4}
  clip_gradient: {kind: l2, limit: 0.1}
  rebalance:
    kind: shares
    shares: {Wake: 0.30, NREM: 0.24, REM: 0.18, PreREM: 0.14, Artifact: 0.14}
  early_stopping: {patience: 5, min_passes: 12}
