version: 3
title: Random data with gross errors of fifteen kinds
seed: 5  # Seeds 0 to 4 are for setting constants.
data:
  - {collection: hazards, datasets: 3000}
methods:
  - {method: "auto_parts:fit", label: auto}
  - {method: "auto_parts:fit", label: mm, options: {name: mm}}
  - {method: "auto_parts:fit", label: fast-lts, options: {name: fast-lts}}
metrics:
  - {metric: inlier-error, limit: 2}
  - {metric: "auto_parts:over_ten", label: over 10 (%)}
  - {metric: "auto_parts:broken_in_silence", label: broken with no warning (%)}
  - {metric: "auto_parts:right_but_warned", label: right but warned of (%)}
baseline: auto
