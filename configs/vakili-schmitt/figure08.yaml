version: 4
title: "Vakili and Schmitt's Figure 8. Both contaminations, dx = 8, α = 0.75"
report: contamination
data:
  - collection: shift
    label: shift, p = 4
    parameters: {p: 4, dx: 8, epsilon: [0.1, 0.2]}
    options: {n_starts: 12}
    profiles:
      quick: {datasets: 20}
      workstation: {datasets: 400}
  - collection: shift
    label: shift, p = 8
    parameters: {p: 8, dx: 8, epsilon: [0.1, 0.2]}
    options: {n_starts: 32}
    profiles:
      quick: {datasets: 20}
      workstation: {datasets: 400}
  - collection: shift
    label: shift, p = 12
    parameters: {p: 12, dx: 8, epsilon: [0.1, 0.2]}
    options: {n_starts: 82}
    profiles:
      quick: {datasets: 20}
      workstation: {datasets: 200}
  - collection: shift
    label: shift, p = 16
    parameters: {p: 16, dx: 8, epsilon: [0.1, 0.2]}
    options: {n_starts: 203}
    profiles:
      quick: {datasets: 20}
      workstation: {datasets: 200}
  - collection: point-mass
    label: point-mass, p = 4
    parameters: {p: 4, dx: 8, epsilon: [0.1, 0.2]}
    options: {n_starts: 12}
    profiles:
      quick: {datasets: 20}
      workstation: {datasets: 400}
  - collection: point-mass
    label: point-mass, p = 8
    parameters: {p: 8, dx: 8, epsilon: [0.1, 0.2]}
    options: {n_starts: 32}
    profiles:
      quick: {datasets: 20}
      workstation: {datasets: 400}
  - collection: point-mass
    label: point-mass, p = 12
    parameters: {p: 12, dx: 8, epsilon: [0.1, 0.2]}
    options: {n_starts: 82}
    profiles:
      quick: {datasets: 20}
      workstation: {datasets: 200}
  - collection: point-mass
    label: point-mass, p = 16
    parameters: {p: 16, dx: 8, epsilon: [0.1, 0.2]}
    options: {n_starts: 203}
    profiles:
      quick: {datasets: 20}
      workstation: {datasets: 200}
methods:
  - {method: fast-lts, label: FastLTS, options: {reweight: true, coverage: 0.75}}
  - {method: fast-s, label: FastS, options: {breakdown: 0.25}}
  - {method: fast-rcs, label: FastRCS, options: {alpha: 0.75}}
  - {method: fast-rcs, label: "FastRCS, as printed", options: {alpha: 0.75, cutoff: 1.1374}}
notes:
  - FastRCS refits the rows within 2.5 robust scales. Equation 2.5, as printed, comes to 1.1374 of them.
  - Every method gets the starts of equation 3.6. One that the time limit stops has fewer, and may fail for that.
  - The table pools all ν. The paper prints curves only.
claims_file: claims.yaml
