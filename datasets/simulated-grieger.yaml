# Simulated mice in the form of Grieger et al. (2021): 18 mice, five stages, epochs of 10 s.
name: simulated
simulate: {subjects: 18, hours: 3, rate: 128, epoch_seconds: 10, all_stages: true}
