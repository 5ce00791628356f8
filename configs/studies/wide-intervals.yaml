version: 4
title: Coverage of the prediction intervals of sparse-lts
seed: 1
data:
  - {collection: wide, datasets: 25}
  - {collection: wide-varied, datasets: 150}
methods: [sparse-lts]
metrics: [{metric: "wide_data:covered", label: covered (%), target: 95}]
