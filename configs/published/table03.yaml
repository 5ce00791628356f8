source: Brooks and Chinneck (2023), Table III
notes:
  - Published times come from MATLAB and R on other hardware. They are context, not a comparison.
figures:
  nox:
    Alg3-BM: {time (s): 88.44, sd (s): 17.10, geo(R): 2.50, gsd: 1.43}
    mbareg: {time (s): 0.25, sd (s): 0.05, geo(R): 4.12, gsd: 2.99}
    bb: {time (s): 0.25, sd (s): 0.05, geo(R): 1.81, gsd: 1.00}
    hbreg: {time (s): 0.25, sd (s): 0.05, geo(R): 1.67, gsd: 1.16}
    OLS: {time (s): 0.01, sd (s): 0.00, geo(R): 86.7, gsd: 1.02}
    LTS: {time (s): 2.32, sd (s): 0.37, geo(R): 1.07, gsd: 1.02}
    LQS: {time (s): 2.26, sd (s): 0.39, geo(R): 1.07, gsd: 1.02}
    CBreg: {time (s): 0.72, sd (s): 0.13, geo(R): 1.00, gsd: 1.00}
  nox, lowest LTS*:
    CBreg: {lowest: 10}
