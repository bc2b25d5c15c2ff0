# Linear support-vector machines on band powers (Gao et al. 2016).
stages: [Wake, NREM, REM]
features: bands
standardize: none
classifier: {kind: svm, cost: 1}
