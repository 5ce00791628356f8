version: 4
title: "Zioutas and others' Table 7. Correlated data, n = 50, LP-LTAD covering 20%"
report: location-error
data:
  - {collection: location, parameters: {n: 50, p: [2, 3], rho: 0.7}}
methods:
  - {method: lp-ltad, label: LP-LTAD, options: {coverage: 0.2}}
  - {method: lted, label: LTED, options: {coverage: 0.5}}
  - {method: ltad, label: LTAD, options: {coverage: 0.5}}
profiles:
  quick: {datasets: 24}
  workstation: {datasets: 360}
notes:
  - The paper's protocol has the true location at 0; the columns at 10 move it there in every coordinate.
claims_file: claims.yaml
published: {file: table07.csv, source: "Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 7"}
