version: 4
title: Coverage of the prediction intervals of sparse-lts
seed: 1
data:
  - {collection: wide-varied, datasets: 200}
methods: [sparse-lts]
metrics: [{metric: "wide_data:covered", label: covered (%), target: 95}]
