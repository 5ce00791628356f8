version: 3
title: What exact-lts proves in a minute
data:
  - generator: "large_searches:type_b"
    label: type B
    parameters: {percent: 30}
    grid: {size: [[3001, 4], [801, 8]]}
    datasets: 1
methods: [exact-lts]
metrics: [bound-share, seconds]
