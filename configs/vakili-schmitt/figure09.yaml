version: 4
title: "Vakili and Schmitt's Figure 9. The Slump data"
report: residuals
data:
  - {bundled: [slump], options: {n_starts: 500}}
methods:
  - {method: fast-lts, label: FastLTS, options: {reweight: true}}
  - {method: fast-s, label: FastS}
  - {method: fast-rcs, label: FastRCS}
profiles:
  workstation: {repeats: 10}
  paper: {repeats: 10}
claims_file: claims.yaml
published: {file: figure09.csv, source: "Vakili and Schmitt, section 4"}
