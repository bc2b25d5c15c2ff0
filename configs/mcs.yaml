# The multiple classifier system: the mean confidence of seven classifiers (Gao et al. 2016).
stages: [Wake, NREM, REM]
features: bands
standardize: none
members: [lda, svm, bayes, mlp, tree-bag, tree-subspace, knn-subspace]
