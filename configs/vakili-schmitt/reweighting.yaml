version: 2
title: "What FastRCS's last step does. A point mass, p = 4, ε = 0.4, dx = 8"
report: contamination
data:
  - {collection: point-mass, label: ν = 2, datasets: 250, parameters: {p: 4, epsilon: 0.4, dx: 8, nu: 2}}
  - {collection: point-mass, label: ν = 4, datasets: 250, parameters: {p: 4, epsilon: 0.4, dx: 8, nu: 4}}
  - {collection: point-mass, label: ν = 1 to 10, datasets: 1000, parameters: {p: 4, epsilon: 0.4, dx: 8}}
methods:
  - {method: fast-rcs, label: FastRCS}
  - {method: fast-rcs, label: "FastRCS, as printed", options: {cutoff: 1.1374}}
notes:
  - Both rows search alike. They then refit the rows within 2.5 robust scales, or within the 1.1374 that equation 2.5 comes to as printed.
