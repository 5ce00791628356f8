version: 4
title: "Zioutas and others' Table 1. Clean data, n = 100, by coverage"
report: location-bias
data:
  - collection: location
    label: h = 50%
    parameters: {n: 100, p: 1, epsilon: 0}
    options: {coverage: 0.5}
  - collection: location
    label: h = 60%
    parameters: {n: 100, p: 1, epsilon: 0}
    options: {coverage: 0.6}
  - collection: location
    label: h = 70%
    parameters: {n: 100, p: 1, epsilon: 0}
    options: {coverage: 0.7}
  - collection: location
    label: h = 80%
    parameters: {n: 100, p: 1, epsilon: 0}
    options: {coverage: 0.8}
methods:
  - {method: lp-ltad, label: LP-LTAD}
  - {method: lted, label: LTED}
  - {method: ltad, label: LTAD}
notes:
  - The paper's protocol has the true location at 0; the columns at 10 move it there in every coordinate.
  - The paper does not give p, which is 1 here. There LTED and LTAD are the same.
published: {file: table01.csv, source: "Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 1"}
