version: 3
title: Point clouds without a plane
seed: 1  # Seed 0 is for setting constants.
data:
  - generator: "point_clouds:shapeless"
    label: no plane
    grid:
      cloud: [even clutter, a normal blob]
      shape: [[30, 2], [200, 3], [5000, 3], [2000, 6], [2000, 30]]
    datasets: 100
methods: [dominant]
metrics: [{metric: "point_clouds:reports_a_plane", label: reports a plane (%)}]
