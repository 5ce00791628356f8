version: 1
title: "Zioutas and others' Table 3. Strong outliers, n = 50, LP-LTAD covering 50%"
report: location-error
published: zioutas/table03
data:
  - {collection: location, parameters: {n: 50, p: [1, 2, 3]}}
methods:
  - {method: lp-ltad, label: LP-LTAD, options: {coverage: 0.5}}
  - {method: lted, label: LTED, options: {coverage: 0.5}}
  - {method: ltad, label: LTAD, options: {coverage: 0.5}}
profiles:
  quick: {datasets: 36}
  workstation: {datasets: 540}
notes:
  - The paper's protocol has the true location at 0; the columns at 10 move it there in every coordinate.
