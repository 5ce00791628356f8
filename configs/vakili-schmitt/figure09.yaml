version: 3
title: "Vakili and Schmitt's Figure 9. The Slump data"
report: residuals
published: vakili-schmitt/figure09
data:
  - {bundled: [slump], options: {n_starts: 500}}
methods:
  - {method: fast-lts, label: FastLTS, options: {reweight: true}}
  - {method: fast-s, label: FastS}
  - {method: fast-rcs, label: FastRCS}
profiles:
  workstation: {repeats: 10}
  paper: {repeats: 10}
