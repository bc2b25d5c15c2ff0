# Simulated mice in the form of Yaghouby and Sunderam (2016): 24 h from lights-on, in epochs of 4 s.
name: simulated
simulate: {subjects: 8, hours: 24, rate: 256}
