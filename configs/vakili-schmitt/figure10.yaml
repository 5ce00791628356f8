version: 4
title: "Vakili and Schmitt's Figure 10. The Lemons data"
report: residuals
data:
  - {bundled: [lemons], options: {n_starts: 3000}}
methods:
  - {method: fast-lts, label: FastLTS, options: {reweight: true}}
  - {method: fast-s, label: FastS}
  - {method: fast-rcs, label: FastRCS}
profiles:
  workstation: {repeats: 10}
  paper: {repeats: 10}
claims_file: claims.yaml
published: {file: figure10.csv, source: "Vakili and Schmitt, section 4"}
