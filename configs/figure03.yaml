version: 4
title: "Figure 3. CBgen solution time against matrix size"
report: time-against-size
draws: authors
data: [clustered]
methods:
  - {method: cb, label: CBgen}
claims_file: brooks-chinneck/claims.yaml
published:
  file: brooks-chinneck/figure03.csv
  source: Brooks and Chinneck (2023), Table XIV
  notes:
    - Published times come from MATLAB and R on other hardware. They are context, not a comparison.
