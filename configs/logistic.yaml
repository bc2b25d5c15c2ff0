# Multinomial logistic regression on band powers.
stages: [Wake, NREM, REM]
features: bands
standardize: none
classifier: {kind: logistic, cost: 1}
