version: 4
title: Codes and wrong units in a predictor, when the signal is no larger than the noise
seed: 1  # Seed 0 is for setting constants.
data:
  - generator: "cell_scores:weak_signal"
    label: weak signal
    grid: {fault: [code -999, code 99, times 10, times 100, times 0.01]}
    datasets: 1000
methods:
  - auto
  - {method: "auto_parts:fit", label: by rows, options: {without: cells, intervals: true}}
metrics:
  - {metric: "cell_scores:far_off", label: over four standard errors off (%)}
