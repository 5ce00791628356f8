version: 4
title: "Zioutas and others' Table 5. Strong outliers, n = 100, LP-LTAD covering 20%"
report: location-error
data:
  - {collection: location, parameters: {n: 100, p: [1, 3, 5]}}
methods:
  - {method: lp-ltad, label: LP-LTAD, options: {coverage: 0.2}}
  - {method: lted, label: LTED, options: {coverage: 0.5}}
  - {method: ltad, label: LTAD, options: {coverage: 0.5}}
profiles:
  quick: {datasets: 36}
  workstation: {datasets: 540}
notes:
  - The paper's protocol has the true location at 0; the columns at 10 move it there in every coordinate.
claims_file: claims.yaml
published:
  file: table05.csv
  source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 5
  causes:
    - where: {method: LTED, p: [1, 3, 5], epsilon: 0}
      cause: The published error is below p/n, which no estimator that moves with a shift can reach, and LTED does move with one.
      shown_by: zioutas/table05
