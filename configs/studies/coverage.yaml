version: 3
extends: error-laws.yaml
title: The coverage of 95% intervals under other laws of errors
drop: [auto, ols, lmrob]
methods:
  - {method: "error_laws:with_intervals", label: auto, options: {method: auto}}
  - &slower
    method: "error_laws:with_intervals"
    label: mm
    options: {method: mm}
    profiles: {workstation: {datasets: 400}}
  - {<<: *slower, label: fast-lts, options: {method: fast-lts}}
  - {<<: *slower, label: lad, options: {method: lad}}
metrics:
  - {metric: "error_laws:covered", label: first slope (%), options: {slopes: [0]}, best: high}
  - {metric: "error_laws:covered", label: other slopes (%), options: {slopes: [1, 2]}, best: high}
