# A small neural network on band powers (Gao et al. 2016).
stages: [Wake, NREM, REM]
features: bands
standardize: none
classifier: {kind: mlp, hidden: 10}
