name: stored
dataset: {simulate: {subjects: 2, hours: 0.4, rate: 128, seed: 5}}
split: {kind: fixed, test: m2}
calibration: {minutes: 2}
models: [{preset: lda, standardize: mixture}]
