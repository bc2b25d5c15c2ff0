epoch_seconds: 4
simulated: true
recordings: [{signal: mouse.edf, labels: mouse.tsv}]
