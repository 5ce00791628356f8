source: Brooks and Chinneck (2023), Table V
notes:
  - Published times come from MATLAB and R on other hardware. They are context, not a comparison.
figures:
  rvd-like:
    Alg3-BM: {time (s): 104.69, sd (s): 172.01, geo(R): 2.59, gsd: 5.09}
    mbareg: {time (s): 0.28, sd (s): 0.21, geo(R): 1.03, gsd: 1.05}
    bb: {time (s): 0.28, sd (s): 0.21, geo(R): 47.61, gsd: 1.22}
    hbreg: {time (s): 0.28, sd (s): 0.21, geo(R): 1.03, gsd: 1.05}
    OLS: {time (s): 0.04, sd (s): 0.07, geo(R): 43.53, gsd: 1.13}
    LTS: {time (s): 4.20, sd (s): 8.61, geo(R): 1.23, gsd: 1.21}
    LQS: {time (s): 4.06, sd (s): 8.38, geo(R): 1.22, gsd: 1.20}
    CBreg: {time (s): 0.88, sd (s): 0.34, geo(R): 1.00, gsd: 1.01}
  rvd-like, lowest LTS*:
    CBreg: {lowest: 79}
causes:
  - rows: [Alg3-BM]
    cause: On some datasets the last linear program has many optima, and the solver picks one.
    shown_by: studies/floor
