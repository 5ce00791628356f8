# The scans are other people's, and are not shipped. Put them in scans/, beside this file.
version: 3
title: Labelled scans, with ten seeds each
data:
  - generator: "point_clouds:scan"
    label: scans
    grid: {name: [osd-test50, osd-test56, osd-test57, osd-test61, kitti-0221]}
    depends: [scans]
    datasets: 1
methods: [{method: dominant, repeats: 10}]
metrics: [{metric: "point_clouds:distance_ratio", limit: 1.1, ratio: true}]
