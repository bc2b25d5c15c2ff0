# A hidden Markov model with Student-t emissions on band powers, with no labels.
stages: [Wake, NREM, REM]
features: broad-bands
standardize: none
classifier: {kind: robust-hmm, degrees_of_freedom: 5, rounds: 12}
