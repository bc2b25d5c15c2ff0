# How well does a scorer carry over to a lab that it has not seen? The simulator's groups differ in
# name only, so only real data can tell. Real data at full size:
#   --set dataset=datasets/mssv.yaml --set models.0.training.max_passes=10
#   --set models.1.training.max_passes=10
name: leave-one-lab-out
dataset: {name: simulated, simulate: {subjects: 10, groups: 5, hours: 1.5, rate: 128}}
split: leave-one-group-out
calibration: {minutes: 10}
models:
  - {name: ssann-mixture, preset: ssann, training: {max_passes: 3}}
  - {name: ssann-standard, preset: ssann, standardize: standard, training: {max_passes: 3}}
  - {name: logistic-mixture, preset: logistic, standardize: mixture}
