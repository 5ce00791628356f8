version: 4
title: Wild and missing cells in 200 rows of 20 predictors
seed: 1  # Seed 0 is for setting constants.
data:
  - {collection: cells, label: wild, parameters: {noise: [1, 2]}, datasets: 1200}
  - collection: cells
    label: missing
    parameters: {epsilon: [0], noise: [1, 2]}
    spoil: {kind: missing-cells, share: 0.15}
    datasets: 300
methods:
  - {method: auto, label: auto, options: {impute: true}}
  - {method: "auto_parts:fit", label: by rows, options: {without: cells}}
metrics:
  - "cell_scores:excess"
  - "cell_scores:unspoilt_excess"
  - {metric: "cell_scores:covered", label: covered (%), best: high}
  - {metric: "cell_scores:found", label: wild cells found (%), best: high}
  - {metric: "cell_scores:falsely_named", label: sound cells named}
summaries:
  - {summary: "cell_scores:excess_ratio", label: excess over unspoilt}
