# The spectrogram networks, as their presets are, on simulated mice that they have not seen.
# Your own recordings: --set dataset=my-lab.yaml --set 'split.test=[a, b]'
name: spectrogram-networks
dataset: {name: simulated, simulate: {subjects: 8, hours: 4}}
split: {kind: fixed, test: [m6, m7, m8]}
models: [ssann, spindle]
