# The nearest neighbour in band powers (Gao et al. 2016).
stages: [Wake, NREM, REM]
features: bands
standardize: none
classifier: {kind: knn, k: 1}
