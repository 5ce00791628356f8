version: 2
title: "Scenes. The fullest plane of a point cloud, where it holds a minority"
report: robustness
# The constants of dominant were set on seed 0.
seed: 1
data:
  - {collection: scenes, size_classes: [1], label: "Room, 20,000 × 3, 35%"}
  - {collection: scenes, size_classes: [2], label: "Street, 20,000 × 3, 35%"}
  - {collection: scenes, size_classes: [3], label: "Clutter, 5,000 × 3, 10%"}
  - {collection: scenes, size_classes: [4], label: "Clumps, 5,000 × 3, 20%"}
  - {collection: scenes, size_classes: [5], label: "Three lines, 500 × 2, 30%"}
  - {collection: scenes, size_classes: [6], label: "Clutter, 5,000 × 6, 30%"}
  - {collection: scenes, size_classes: [7], label: "Clutter, 5,000 × 8, 40%"}
methods:
  - {method: dominant}
  - {method: auto}
  - {method: fast-lts, label: FAST-LTS, uses_truth: [cover-inliers]}
  - {method: cb, label: CBgen}
  - {method: pca, label: PCA}
profiles:
  quick: {datasets: 1}
notes:
  - The inlier-error ratio is a fit's squared distance from the plane's own points over the least possible. 1 is perfect. Ratios are geometric means.
  - Sizes are rows × columns, with the share on the plane. FAST-LTS is told that share.
