# Simulated mice in the form of Barger et al. (2019): five recordings each, in epochs of 2.5 s.
name: simulated
simulate: {subjects: 4, recordings: 5, hours: 1, rate: 128, epoch_seconds: 2.5, start: "13:00"}
