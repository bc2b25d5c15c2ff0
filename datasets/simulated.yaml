# Six simulated mice, made in the cache when first used. They are no evidence about real mice.
name: simulated
epoch_seconds: 4
simulate: {subjects: 6, hours: 2}
