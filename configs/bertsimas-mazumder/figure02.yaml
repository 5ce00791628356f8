version: 4
title: "Bertsimas and Mazumder's Figure 2. MIO-BM on the hbk data, from two starts"
report: bounds
data:
  - {bundled: [hbk], label: q = 60, options: {coverage: 60, fit_intercept: false}}
  - bundled: [hbk]
    label: q = 45
    options: {coverage: 45, fit_intercept: false}
    profiles: {workstation: {time_limit: 10}}
methods:
  - {method: mio-bm, label: from least squares, options: {start: ols}}
  - {method: mio-bm, label: from Algorithm 3, options: {start: alg3-bm}}
  - {method: exact-lqs, profiles: {overnight: {time_limit: 60}}}
profiles:
  quick: {time_limit: 2}
  workstation: {time_limit: 30}
  overnight: {time_limit: 600}
notes:
  - The paper finds the proof quicker from Algorithm 3, and for the larger q. It prints no figures.
claims_file: claims.yaml
