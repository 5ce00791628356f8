version: 4
title: "Bertsimas and Mazumder's Figure 1. MIO-BM on the alcohol data, q = 31"
report: bounds
data:
  - bundled: [alcohol]
    label: p = 5
    predictors: [SAG, logPC, RM, Mass, V]
    options: {fit_intercept: false}
  - {bundled: [alcohol], label: p = 7, profiles: {workstation: {time_limit: 15}}}
methods:
  - {method: mio-bm, label: cold, options: {coverage: 31, start: cold}}
  - {method: exact-lqs, options: {coverage: 31}, profiles: {overnight: {time_limit: 60}}}
profiles:
  quick: {time_limit: 2}
  workstation: {time_limit: 60}
  overnight: {time_limit: 600}
notes:
  - The paper finds the optimum early and proves it later, and later still for p = 7. It prints no figures.
claims_file: claims.yaml
