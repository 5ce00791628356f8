version: 4
title: "Table IX. Size classes of the general collections"
report: size-classes
draws: authors
data: [unclustered, clustered]
published:
  file: brooks-chinneck/table09.csv
  source: Brooks and Chinneck (2023), Table IX
  compared: false
  notes:
    - The published figures are the limits of the uniform draws; ours are the extremes drawn.
