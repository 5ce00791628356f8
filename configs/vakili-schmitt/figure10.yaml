version: 3
title: "Vakili and Schmitt's Figure 10. The Lemons data"
report: residuals
published: vakili-schmitt/figure10
data:
  - {bundled: [lemons], options: {n_starts: 3000}}
methods:
  - {method: fast-lts, label: FastLTS, options: {reweight: true}}
  - {method: fast-s, label: FastS}
  - {method: fast-rcs, label: FastRCS}
profiles:
  workstation: {repeats: 10}
  paper: {repeats: 10}
