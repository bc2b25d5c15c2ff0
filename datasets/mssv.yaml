# The Mouse Sleep Staging Validation dataset of Rose, Kornum and others: 92 mice from five labs, each
# scored by its lab. participants.tsv gives the lab, which becomes the group.
name: mssv
epoch_seconds: 4
bids: ds006366
download: https://openneuro.org/datasets/ds006366 (version 1.0.1, with the EDF files)
eeg: EEG1
emg: EMG
