version: 4
title: "Zioutas and others' Table 11. Strong outliers, n = 500, LP-LTAD covering 20%"
report: location-error
data:
  - {collection: location, parameters: {n: 500, p: [10, 20]}}
methods:
  - {method: lp-ltad, label: LP-LTAD, options: {coverage: 0.2}}
  - {method: lted, label: LTED, options: {coverage: 0.5}}
  - {method: ltad, label: LTAD, options: {coverage: 0.5}}
profiles:
  quick: {datasets: 12}
  workstation: {datasets: 120}
notes:
  - The paper's protocol has the true location at 0; the columns at 10 move it there in every coordinate.
  - The paper does not say which outliers Tables 11 and 12 have. We take the strong for 11 and the intermediate for 12.
claims_file: claims.yaml
published:
  file: table11.csv
  source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 11
  causes:
    - where: {method: LTED, p: [10, 20], epsilon: 0}
      cause: The published error is below p/n, which no estimator that moves with a shift can reach, and LTED does move with one.
      shown_by: zioutas/table11
