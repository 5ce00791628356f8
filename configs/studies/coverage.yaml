version: 3
extends: error-laws.yaml
title: The coverage of 95% intervals under other laws of errors
drop: [ols, lmrob]
methods:
  - &slower {method: mm, profiles: {workstation: {datasets: 400}}}
  - {<<: *slower, method: fast-lts}
  - {<<: *slower, method: lad}
metrics:
  - {metric: "error_laws:covered", label: first slope (%), options: {slopes: [0]}, best: high}
  - {metric: "error_laws:covered", label: other slopes (%), options: {slopes: [1, 2]}, best: high}
