# Calibration with no labels against mixture z-scoring with them, on animals unseen in training.
# On tables of band powers, trained on an animal's first day and tested on its last:
#   --set dataset=my-lab.yaml --set split=recordings --set 'models=[logistic]'
name: auto-calibration
study: bias
dataset: {name: simulated, simulate: {subjects: 10, hours: 5, rate: 128, seed: 4807}}
split: {kind: fixed, test: [m1, m2, m3, m4, m5, m6]}
calibration: {minutes: 10}
models:
  - logistic
  - {preset: ssann, training: {max_passes: 4}}
sweep: {standardize: [standard, mixture, auto]}
