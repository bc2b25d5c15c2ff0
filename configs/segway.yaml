# SegWay: a hidden Markov model over a k-means codebook, with no labels (Yaghouby and Sunderam 2016).
stages: [Wake, NREM, REM]
features: segway
standardize: none
classifier: {kind: segway, rounds: 0}
