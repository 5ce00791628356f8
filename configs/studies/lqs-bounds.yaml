version: 3
title: What exact-lqs proves in a minute
data:
  - generator: "large_searches:type_b"
    label: type B
    parameters: {percent: 30}
    grid: {size: [[10000, 1], [3001, 2], [3001, 3], [3001, 4], [801, 8]]}
    datasets: 1
  - generator: bm-2014
    label: Bertsimas and Mazumder's examples
    grid: {size_class: [1, 2, 3, 4, 5, 6]}
    datasets: 1
methods: [exact-lqs]
metrics: [bound-share, seconds]
