# Nearest neighbours in random halves of the EEG bands, with the EMG (Gao et al. 2016).
stages: [Wake, NREM, REM]
features: bands
standardize: none
classifier: {kind: knn-subspace, members: 100, eeg_fraction: 0.5, k: 1}
