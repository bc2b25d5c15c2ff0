# How many hours must a lab label? Real data at full size:
#   --set dataset=datasets/accusleep.yaml --set 'split.test=[Mouse08, Mouse09, Mouse10]'
#   --set 'training_hours=[0.25, 1, 4, 16, 64]'
name: learning-curve
study: learning-curve
dataset: {name: simulated, simulate: {subjects: 8, hours: 4}}
split: {kind: fixed, test: [m6, m7, m8]}
training_hours: [0.25, 0.5, 1, 2, 4]
models:
  - ssann
  - {name: mcs, preset: mcs, standardize: mixture}
  - {name: logistic, preset: logistic, standardize: mixture}
