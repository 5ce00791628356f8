version: 3
extends: real-tables.yaml
title: auto without each of its parts, on real tables
drop: [mm, lmrob, "lmrob, KS2014"]
methods:
  - method: "auto_parts:fit"
    label: ablated
    grid:
      without: [
        peeling, splits, flattest half, random starts, cb, mixture, crowd weights,
        tight fit, checks, misfit, strays,
        error model, spread, proportional spread, curved surface, one-term curve, doubt, mode's slopes
      ]
