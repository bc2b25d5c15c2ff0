# Simulated mice in the form of Gao et al. (2016): 24 h at 200 Hz in epochs of 10 s, scored twice.
name: simulated
simulate: {subjects: 8, hours: 24, rate: 200, epoch_seconds: 10, second_scorer: true}
