version: 4
title: "Bertsimas and Mazumder's Figure 3. MIO-BM on the hbk data, in a box about least squares"
report: bounds
data:
  - {bundled: [hbk], label: q = 45, options: {coverage: 45, fit_intercept: false, start: ols}}
methods:
  - {method: mio-bm, label: M = 3, options: {box: 3}}
  - {method: mio-bm, label: M = 40, options: {box: 40}}
profiles:
  quick: {time_limit: 2}
  workstation: {time_limit: 10}
  overnight: {time_limit: 600}
notes:
  - The paper finds that the lower bound rises sooner in the smaller box. It prints no figures.
claims_file: claims.yaml
