source: Brooks and Chinneck (2023), Table XVI
notes:
  - Published times come from MATLAB and R on other hardware. They are context, not a comparison.
figures:
  bm:
    MIO-BM-1st: {geo(R^best): 13.95, gsd: 1.80, time (s): 1.32, sd (s): 2.65}
    MIO-CB-1st: {geo(R^best): 7.87, gsd: 1.94, time (s): 1.6, sd (s): 2.23}
    Alg3-BM: {geo(R^best): 1.62, gsd: 2.04, time (s): 40.62, sd (s): 70.12}
    LQS: {geo(R^best): 1.99, gsd: 2.49, time (s): 1.69, sd (s): 2.82}
    CBq: {geo(R^best): 2.94, gsd: 2.26, time (s): 2.71, sd (s): 2.93}
  bm-small:
    MIO-BM-1st: {geo(R^best): 23.32, gsd: 2.33, time (s): 0.02, sd (s): 0.01}
    MIO-CB-1st: {geo(R^best): 18.82, gsd: 2.42, time (s): 0.02, sd (s): 0.01}
    Alg3-BM: {geo(R^best): 1.35, gsd: 3.31, time (s): 2.37, sd (s): 0.33}
    LQS: {geo(R^best): 1.32, gsd: 1.40, time (s): 0.02, sd (s): 0.01}
    CBq: {geo(R^best): 4.60, gsd: 3.79, time (s): 1.0, sd (s): 0.18}
  rvd:
    MIO-BM-1st: {geo(R^best): 9.79, gsd: 1.36, time (s): 0.08, sd (s): 0.06}
    MIO-CB-1st: {geo(R^best): 6.58, gsd: 1.24, time (s): 0.13, sd (s): 0.11}
    Alg3-BM: {geo(R^best): 1.43, gsd: 1.88, time (s): 4.37, sd (s): 3.02}
    LQS: {geo(R^best): 1.10, gsd: 1.16, time (s): 0.29, sd (s): 0.66}
    CBq: {geo(R^best): 1.52, gsd: 2.01, time (s): 0.75, sd (s): 0.25}
  cos:
    MIO-BM-1st: {geo(R^best): 7.98, gsd: 6.63, time (s): 0.03, sd (s): 0.01}
    MIO-CB-1st: {geo(R^best): 5.54, gsd: 6.37, time (s): 0.03, sd (s): 0.01}
    Alg3-BM: {geo(R^best): 7.24, gsd: 9.17, time (s): 2.56, sd (s): 0.36}
    LQS: {geo(R^best): 1.16, gsd: 1.34, time (s): 0.06, sd (s): 0.04}
    CBq: {geo(R^best): 1.68, gsd: 3.58, time (s): 0.99, sd (s): 0.15}
  bm-like:
    MIO-BM-1st: {geo(R^best): 20.47, gsd: 1.63, time (s): 0.85, sd (s): 1.68}
    MIO-CB-1st: {geo(R^best): 12.89, gsd: 1.67, time (s): 1.31, sd (s): 1.99}
    Alg3-BM: {geo(R^best): 2.40, gsd: 1.86, time (s): 33.58, sd (s): 59.95}
    LQS: {geo(R^best): 1.31, gsd: 1.27, time (s): 1.34, sd (s): 2.36}
    CBq: {geo(R^best): 1.00, gsd: 1.01, time (s): 1.81, sd (s): 2.16}
  rvd-like:
    MIO-BM-1st: {geo(R^best): 18.78, gsd: 1.38, time (s): 0.57, sd (s): 0.85}
    MIO-CB-1st: {geo(R^best): 12.23, gsd: 1.44, time (s): 0.28, sd (s): 0.28}
    Alg3-BM: {geo(R^best): 1.72, gsd: 2.41, time (s): 20.71, sd (s): 22.27}
    LQS: {geo(R^best): 1.06, gsd: 1.09, time (s): 2.49, sd (s): 3.31}
    CBq: {geo(R^best): 1.03, gsd: 1.05, time (s): 1.6, sd (s): 1.19}
  olive:
    MIO-BM-1st: {geo(R^best): 3.07, gsd: 1.93, time (s): 0.02, sd (s): 0.02}
    MIO-CB-1st: {geo(R^best): 3.04, gsd: 1.95, time (s): 0.02, sd (s): 0.01}
    Alg3-BM: {geo(R^best): 2.94, gsd: 3.22, time (s): 2.51, sd (s): 0.83}
    LQS: {geo(R^best): 1.02, gsd: 1.03, time (s): 0.09, sd (s): 0.12}
    CBq: {geo(R^best): 1.35, gsd: 1.38, time (s): 1.13, sd (s): 0.47}
causes:
  - panels: [bm, rvd, bm-like, rvd-like, olive]
    rows: [Alg3-BM]
    cause: On some datasets the last linear program has many optima, and the solver picks one.
    shown_by: studies/floor
