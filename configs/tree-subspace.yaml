# Decision trees that each see half the EEG bands, and the EMG (Gao et al. 2016).
stages: [Wake, NREM, REM]
features: bands
standardize: none
classifier: {kind: tree-subspace, members: 100, eeg_fraction: 0.5}
