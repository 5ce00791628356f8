version: 3
title: The planes that segment finds in what sensors give
seed: 1  # Seed 0 is for setting constants.
data:
  - {collection: sensors, size_classes: [1], datasets: 20, label: depth camera}
  - {collection: sensors, size_classes: [2], datasets: 20, label: "lidar, walled yard"}
  - {collection: sensors, size_classes: [3], datasets: 20, label: "lidar, round yard"}
  - {collection: sensors, size_classes: [4], datasets: 20, label: "depth camera, curved clutter"}
methods: [{method: "point_clouds:segmented", label: segment}]
metrics:
  - {metric: "point_clouds:planes_found", label: true planes found (%), best: high}
  - {metric: "point_clouds:planes_false", label: false planes (%)}
