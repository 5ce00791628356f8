source: Brooks and Chinneck (2023), Table II
notes:
  - Published times come from MATLAB and R on other hardware. They are context, not a comparison.
figures:
  bm-like:
    Alg3-BM: {time (s): 52.94, sd (s): 79.36, geo(R): 5.64, gsd: 3.25, successes: 70}
    mbareg: {time (s): 0.24, sd (s): 0.18, geo(R): 11.22, gsd: 7.72, successes: 70}
    bb: {time (s): 0.24, sd (s): 0.18, geo(R): 56.24, gsd: 1.18, successes: 70}
    hbreg: {time (s): 0.24, sd (s): 0.18, geo(R): 9.48, gsd: 6.49, successes: 70}
    OLS: {time (s): 0.01, sd (s): 0.01, geo(R): 99.2, gsd: 1.72, successes: 70}
    LTS: {time (s): 1.44, sd (s): 2.22, geo(R): 1.75, gsd: 1.53, successes: 70}
    LQS: {time (s): 1.43, sd (s): 2.34, geo(R): 1.76, gsd: 1.55, successes: 70}
    CBreg: {time (s): 0.97, sd (s): 0.53, geo(R): 1.00, gsd: 1.00, successes: 70}
  bm-like, lowest LTS*:
    CBreg: {lowest: 70}
causes:
  - rows: [Alg3-BM]
    cause: On some datasets the last linear program has many optima, and the solver picks one.
    shown_by: studies/floor
