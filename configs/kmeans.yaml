# Two rounds of k-means, with no labels (Yaghouby and Sunderam 2016).
stages: [Wake, NREM, REM]
features: segway
standardize: none
classifier: kmeans
