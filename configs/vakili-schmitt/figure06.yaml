version: 4
title: "Vakili and Schmitt's Figure 6. Point-mass contamination, dx = 8, α = 0.5"
report: contamination
data:
  - collection: point-mass
    label: p = 4
    parameters: {p: 4, dx: 8}
    options: {n_starts: 57}
    profiles:
      quick: {datasets: 40}
      workstation: {datasets: 800}
  - collection: point-mass
    label: p = 8
    parameters: {p: 8, dx: 8}
    options: {n_starts: 455}
    profiles:
      quick: {datasets: 40}
      workstation: {datasets: 400}
  - collection: point-mass
    label: p = 12
    parameters: {p: 12, dx: 8}
    options: {n_starts: 3524}
    profiles:
      quick: {datasets: 40, time_limit: 0.05}
      workstation: {datasets: 80, parameters: {epsilon: [0.2, 0.4], nu: [1, 4, 7, 10]}}
  - collection: point-mass
    label: p = 16
    parameters: {p: 16, dx: 8}
    options: {n_starts: 27205}
    profiles:
      quick: {datasets: 40, time_limit: 0.05}
      workstation: {datasets: 20, parameters: {epsilon: 0.4, nu: [1, 10]}}
methods:
  - {method: fast-lts, label: FastLTS, options: {reweight: true}}
  - {method: fast-s, label: FastS}
  - {method: fast-rcs, label: FastRCS}
  - {method: fast-rcs, label: "FastRCS, as printed", options: {cutoff: 1.1374}}
notes:
  - FastRCS refits the rows within 2.5 robust scales. Equation 2.5, as printed, comes to 1.1374 of them.
  - Every method gets the starts of equation 3.6. One that the time limit stops has fewer, and may fail for that.
  - The table pools the ν that were run. The paper prints curves only.
claims_file: claims.yaml
