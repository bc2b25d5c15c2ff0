# Bagged decision trees on band powers (Gao et al. 2016).
stages: [Wake, NREM, REM]
features: bands
standardize: none
classifier: {kind: tree-bag, members: 100}
