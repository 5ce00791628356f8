version: 1
title: "Zioutas and others' Table 5. Strong outliers, n = 100, LP-LTAD covering 20%"
report: location-error
published: zioutas/table05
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
