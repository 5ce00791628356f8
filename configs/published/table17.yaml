source: Brooks and Chinneck (2023), Table XVII and section VIII-B
notes:
  - The published figures come from Gurobi 9.1 with an hour a fit, on other hardware.
  - Published times are converted from hours.
figures:
  bm:
    MIO-BM: {geo(R^best): 3.53, gsd: 2.65, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    MIO-CB: {geo(R^best): 5.69, gsd: 3.02, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    Alg3-BM/MIO-BM: {geo(R^best): 1.28, gsd: 1.48, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    Alg3-BM/MIO-CB: {geo(R^best): 1.07, gsd: 1.30, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    LQS/MIO-BM: {geo(R^best): 1.48, gsd: 2.08, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    LQS/MIO-CB: {geo(R^best): 1.45, gsd: 2.40, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    CBq/MIO-BM: {geo(R^best): 2.18, gsd: 2.44, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    CBq/MIO-CB: {geo(R^best): 2.70, gsd: 2.49, run: 70, optima: 0, time (s): 3600, sd (s): 0}
  bm-small:
    MIO-BM: {geo(R^best): 1.01, gsd: 1.02, run: 100, optima: 48, time (s): 2232, sd (s): 1584}
    MIO-CB: {geo(R^best): 1.00, gsd: 1.00, run: 100, optima: 48, time (s): 2088, sd (s): 1656}
    Alg3-BM/MIO-BM: {geo(R^best): 1.00, gsd: 1.02, run: 100, optima: 47, time (s): 2232, sd (s): 1584}
    Alg3-BM/MIO-CB: {geo(R^best): 1.00, gsd: 1.00, run: 100, optima: 49, time (s): 2088, sd (s): 1656}
    LQS/MIO-BM: {geo(R^best): 1.01, gsd: 1.04, run: 100, optima: 47, time (s): 2232, sd (s): 1584}
    LQS/MIO-CB: {geo(R^best): 1.00, gsd: 1.02, run: 100, optima: 49, time (s): 2124, sd (s): 1656}
    CBq/MIO-BM: {geo(R^best): 1.00, gsd: 1.02, run: 100, optima: 49, time (s): 2232, sd (s): 1584}
    CBq/MIO-CB: {geo(R^best): 1.00, gsd: 1.00, run: 100, optima: 48, time (s): 2124, sd (s): 1656}
  rvd:
    MIO-BM: {geo(R^best): 2.43, gsd: 2.43, run: 60, optima: 2, time (s): 3600, sd (s): 36}
    MIO-CB: {geo(R^best): 1.48, gsd: 2.08, run: 60, optima: 10, time (s): 3024, sd (s): 1296}
    Alg3-BM/MIO-BM: {geo(R^best): 1.05, gsd: 1.30, run: 60, optima: 2, time (s): 3564, sd (s): 216}
    Alg3-BM/MIO-CB: {geo(R^best): 1.01, gsd: 1.01, run: 60, optima: 10, time (s): 3024, sd (s): 1260}
    LQS/MIO-BM: {geo(R^best): 1.03, gsd: 1.05, run: 60, optima: 4, time (s): 3528, sd (s): 252}
    LQS/MIO-CB: {geo(R^best): 1.01, gsd: 1.02, run: 60, optima: 10, time (s): 3024, sd (s): 1296}
    CBq/MIO-BM: {geo(R^best): 1.12, gsd: 1.49, run: 60, optima: 4, time (s): 3564, sd (s): 180}
    CBq/MIO-CB: {geo(R^best): 1.03, gsd: 1.22, run: 60, optima: 10, time (s): 3024, sd (s): 1296}
  cos:
    MIO-BM: {geo(R^best): 1.23, gsd: 1.42, run: 100, optima: 45, time (s): 2052, sd (s): 1728}
    MIO-CB: {geo(R^best): 1.17, gsd: 1.33, run: 100, optima: 47, time (s): 1980, sd (s): 1764}
    Alg3-BM/MIO-BM: {geo(R^best): 1.27, gsd: 1.49, run: 100, optima: 44, time (s): 2088, sd (s): 1728}
    Alg3-BM/MIO-CB: {geo(R^best): 1.12, gsd: 1.16, run: 100, optima: 47, time (s): 1980, sd (s): 1764}
    LQS/MIO-BM: {geo(R^best): 1.18, gsd: 1.37, run: 100, optima: 44, time (s): 2052, sd (s): 1764}
    LQS/MIO-CB: {geo(R^best): 1.12, gsd: 1.24, run: 100, optima: 47, time (s): 1980, sd (s): 1764}
    CBq/MIO-BM: {geo(R^best): 1.23, gsd: 1.44, run: 100, optima: 44, time (s): 2052, sd (s): 1764}
    CBq/MIO-CB: {geo(R^best): 1.14, gsd: 1.37, run: 100, optima: 46, time (s): 1980, sd (s): 1764}
  bm-like:
    MIO-BM: {geo(R^best): 2.83, gsd: 3.25, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    MIO-CB: {geo(R^best): 3.58, gsd: 4.38, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    Alg3-BM/MIO-BM: {geo(R^best): 1.43, gsd: 1.62, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    Alg3-BM/MIO-CB: {geo(R^best): 1.26, gsd: 1.59, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    LQS/MIO-BM: {geo(R^best): 1.23, gsd: 1.24, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    LQS/MIO-CB: {geo(R^best): 1.15, gsd: 1.19, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    CBq/MIO-BM: {geo(R^best): 1.02, gsd: 1.03, run: 70, optima: 0, time (s): 3600, sd (s): 0}
    CBq/MIO-CB: {geo(R^best): 1.01, gsd: 1.01, run: 70, optima: 0, time (s): 3600, sd (s): 0}
  rvd-like:
    MIO-BM: {geo(R^best): 2.48, gsd: 2.84, run: 80, optima: 0, time (s): 3600, sd (s): 0}
    MIO-CB: {geo(R^best): 2.04, gsd: 2.68, run: 80, optima: 10, time (s): 3348, sd (s): 684}
    Alg3-BM/MIO-BM: {geo(R^best): 1.22, gsd: 1.62, run: 80, optima: 0, time (s): 3600, sd (s): 0}
    Alg3-BM/MIO-CB: {geo(R^best): 1.09, gsd: 1.32, run: 80, optima: 10, time (s): 3348, sd (s): 684}
    LQS/MIO-BM: {geo(R^best): 1.06, gsd: 1.08, run: 80, optima: 0, time (s): 3600, sd (s): 0}
    LQS/MIO-CB: {geo(R^best): 1.04, gsd: 1.07, run: 80, optima: 9, time (s): 3348, sd (s): 720}
    CBq/MIO-BM: {geo(R^best): 1.01, gsd: 1.01, run: 80, optima: 0, time (s): 3600, sd (s): 0}
    CBq/MIO-CB: {geo(R^best): 1.00, gsd: 1.01, run: 80, optima: 10, time (s): 3384, sd (s): 648}
  olive:
    MIO-BM: {geo(R^best): 1.04, gsd: 1.06, run: 6, optima: 2, time (s): 2412, sd (s): 1836}
    MIO-CB: {geo(R^best): 1.00, gsd: 1.00, run: 6, optima: 3, time (s): 1980, sd (s): 1800}
    Alg3-BM/MIO-BM: {geo(R^best): 1.05, gsd: 1.08, run: 6, optima: 2, time (s): 2412, sd (s): 1836}
    Alg3-BM/MIO-CB: {geo(R^best): 1.01, gsd: 1.02, run: 6, optima: 3, time (s): 2016, sd (s): 1800}
    LQS/MIO-BM: {geo(R^best): 1.03, gsd: 1.05, run: 6, optima: 2, time (s): 2412, sd (s): 1836}
    LQS/MIO-CB: {geo(R^best): 1.01, gsd: 1.02, run: 6, optima: 3, time (s): 1944, sd (s): 1836}
    CBq/MIO-BM: {geo(R^best): 1.04, gsd: 1.06, run: 6, optima: 2, time (s): 2412, sd (s): 1836}
    CBq/MIO-CB: {geo(R^best): 1.03, gsd: 1.04, run: 6, optima: 3, time (s): 2052, sd (s): 1764}
  paired comparisons:
    all pairs: {comparisons: 28, better: 23, the same: 2, worse: 3}
