version: 3
title: General fits with under two inliers to a column
seed: 12  # Seed 11 is for setting constants.
data:
  - {collection: clustered, size_classes: [1, 3], datasets: 500}
  - {collection: unclustered, size_classes: [1, 3], datasets: 500}
  - {collection: cos, size_classes: [1], datasets: 500}
methods: [auto, cb]
metrics: [{metric: "spare_rows:error_if_spare", label: inlier-error, limit: 2, ratio: true}]
baseline: auto
