source: Brooks and Chinneck (2023), Table XVII
compared: false
notes:
  - Beside exact-lqs stands the most optima that any of the paper's searches proved, in an hour of Gurobi a dataset.
figures:
  bm:
    exact-lqs (ours): {run: 70, optima: 0}
  bm-small:
    exact-lqs (ours): {run: 100, optima: 49}
  rvd:
    exact-lqs (ours): {run: 60, optima: 10}
  cos:
    exact-lqs (ours): {run: 100, optima: 47}
  bm-like:
    exact-lqs (ours): {run: 70, optima: 0}
  rvd-like:
    exact-lqs (ours): {run: 80, optima: 10}
  olive:
    exact-lqs (ours): {run: 6, optima: 3}
