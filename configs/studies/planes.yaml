version: 3
title: One plane in even clutter
seed: 1  # Seed 0 is for setting constants.
data:
  - &cloud
    generator: "point_clouds:cluttered"
    label: 10% of 5,000 × 3
    parameters: {rows: 5000, columns: 3, share: 0.1, noise: 0.01}
    datasets: 100
  - {<<: *cloud, label: "10% of 1,000 × 3", parameters: {rows: 1000, columns: 3, share: 0.1, noise: 0.01}}
  - {<<: *cloud, label: "10% of 2,000 × 3, noisier", parameters: {rows: 2000, columns: 3, share: 0.1, noise: 0.02}}
  - {<<: *cloud, label: "30% of 5,000 × 6", parameters: {rows: 5000, columns: 6, share: 0.3, noise: 0.01}}
methods: [dominant]
metrics: [{metric: "point_clouds:distance_ratio", limit: 1.1, ratio: true}]
