version: 3
title: A hyperplane of a minority in many columns
seed: 1  # Seed 0 is for setting constants.
data:
  - &cloud
    generator: "point_clouds:projected"
    label: "1,500 × 30, 60% outliers"
    parameters: {shape: [1500, 30], outliers: 0.6}
    grid: {moved: [not at all, along the columns, along any axes]}
    datasets: 20
  - {<<: *cloud, label: "2,000 × 30, 70% outliers", parameters: {shape: [2000, 30], outliers: 0.7}}
  - {<<: *cloud, label: "3,000 × 100, 60% outliers", parameters: {shape: [3000, 100], outliers: 0.6}}
methods: [dominant, dpcp, auto]
metrics: [{metric: "point_clouds:within_a_degree", label: within 1° (%), best: high}]
