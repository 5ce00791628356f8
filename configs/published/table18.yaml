source: Brooks and Chinneck (2023), Table XVIII
notes:
  - The published figures come from Gurobi 9.1 with an hour a fit, on other hardware.
figures:
  bm:
    MIO-BM: {geo(ratio): 2.47, ratios ≤ 1.01: 3, run: 70}
    MIO-CB: {geo(ratio): 1.71, ratios ≤ 1.01: 8, run: 70}
    Alg3-BM/MIO-BM: {geo(ratio): 1.19, ratios ≤ 1.01: 9, run: 70}
    Alg3-BM/MIO-CB: {geo(ratio): 1.13, ratios ≤ 1.01: 17, run: 70}
    LQS/MIO-BM: {geo(ratio): 1.21, ratios ≤ 1.01: 17, run: 70}
    LQS/MIO-CB: {geo(ratio): 1.11, ratios ≤ 1.01: 28, run: 70}
    CBq/MIO-BM: {geo(ratio): 1.45, ratios ≤ 1.01: 25, run: 70}
    CBq/MIO-CB: {geo(ratio): 1.15, ratios ≤ 1.01: 38, run: 70}
  bm-small:
    MIO-BM: {geo(ratio): 1.13, ratios ≤ 1.01: 66, run: 100}
    MIO-CB: {geo(ratio): 1.08, ratios ≤ 1.01: 87, run: 100}
    Alg3-BM/MIO-BM: {geo(ratio): 1.12, ratios ≤ 1.01: 68, run: 100}
    Alg3-BM/MIO-CB: {geo(ratio): 1.09, ratios ≤ 1.01: 91, run: 100}
    LQS/MIO-BM: {geo(ratio): 1.07, ratios ≤ 1.01: 78, run: 100}
    LQS/MIO-CB: {geo(ratio): 1.07, ratios ≤ 1.01: 89, run: 100}
    CBq/MIO-BM: {geo(ratio): 1.15, ratios ≤ 1.01: 71, run: 100}
    CBq/MIO-CB: {geo(ratio): 1.15, ratios ≤ 1.01: 89, run: 100}
  rvd:
    MIO-BM: {geo(ratio): 1.56, ratios ≤ 1.01: 10, run: 60}
    MIO-CB: {geo(ratio): 1.35, ratios ≤ 1.01: 27, run: 60}
    Alg3-BM/MIO-BM: {geo(ratio): 1.07, ratios ≤ 1.01: 30, run: 60}
    Alg3-BM/MIO-CB: {geo(ratio): 1.02, ratios ≤ 1.01: 40, run: 60}
    LQS/MIO-BM: {geo(ratio): 1.06, ratios ≤ 1.01: 27, run: 60}
    LQS/MIO-CB: {geo(ratio): 1.02, ratios ≤ 1.01: 38, run: 60}
    CBq/MIO-BM: {geo(ratio): 1.12, ratios ≤ 1.01: 26, run: 60}
    CBq/MIO-CB: {geo(ratio): 1.04, ratios ≤ 1.01: 33, run: 60}
  cos:
    MIO-BM: {geo(ratio): 1.40, ratios ≤ 1.01: 46, run: 100}
    MIO-CB: {geo(ratio): 1.28, ratios ≤ 1.01: 57, run: 100}
    Alg3-BM/MIO-BM: {geo(ratio): 1.28, ratios ≤ 1.01: 49, run: 100}
    Alg3-BM/MIO-CB: {geo(ratio): 1.22, ratios ≤ 1.01: 60, run: 100}
    LQS/MIO-BM: {geo(ratio): 1.27, ratios ≤ 1.01: 50, run: 100}
    LQS/MIO-CB: {geo(ratio): 1.19, ratios ≤ 1.01: 61, run: 100}
    CBq/MIO-BM: {geo(ratio): 1.34, ratios ≤ 1.01: 47, run: 100}
    CBq/MIO-CB: {geo(ratio): 1.21, ratios ≤ 1.01: 59, run: 100}
  bm-like:
    MIO-BM: {geo(ratio): 2.61, ratios ≤ 1.01: 3, run: 70}
    MIO-CB: {geo(ratio): 2.32, ratios ≤ 1.01: 12, run: 70}
    Alg3-BM/MIO-BM: {geo(ratio): 1.16, ratios ≤ 1.01: 2, run: 70}
    Alg3-BM/MIO-CB: {geo(ratio): 1.16, ratios ≤ 1.01: 18, run: 70}
    LQS/MIO-BM: {geo(ratio): 1.04, ratios ≤ 1.01: 29, run: 70}
    LQS/MIO-CB: {geo(ratio): 1.08, ratios ≤ 1.01: 22, run: 70}
    CBq/MIO-BM: {geo(ratio): 1.02, ratios ≤ 1.01: 38, run: 70}
    CBq/MIO-CB: {geo(ratio): 1.01, ratios ≤ 1.01: 45, run: 70}
  rvd-like:
    MIO-BM: {geo(ratio): 1.75, ratios ≤ 1.01: 25, run: 80}
    MIO-CB: {geo(ratio): 1.16, ratios ≤ 1.01: 44, run: 80}
    Alg3-BM/MIO-BM: {geo(ratio): 1.20, ratios ≤ 1.01: 42, run: 80}
    Alg3-BM/MIO-CB: {geo(ratio): 1.22, ratios ≤ 1.01: 41, run: 80}
    LQS/MIO-BM: {geo(ratio): 1.01, ratios ≤ 1.01: 54, run: 80}
    LQS/MIO-CB: {geo(ratio): 1.02, ratios ≤ 1.01: 56, run: 80}
    CBq/MIO-BM: {geo(ratio): 1.01, ratios ≤ 1.01: 46, run: 80}
    CBq/MIO-CB: {geo(ratio): 1.01, ratios ≤ 1.01: 63, run: 80}
  olive:
    MIO-BM: {geo(ratio): 1.10, ratios ≤ 1.01: 2, run: 6}
    MIO-CB: {geo(ratio): 1.04, ratios ≤ 1.01: 4, run: 6}
    Alg3-BM/MIO-BM: {geo(ratio): 1.06, ratios ≤ 1.01: 4, run: 6}
    Alg3-BM/MIO-CB: {geo(ratio): 1.04, ratios ≤ 1.01: 2, run: 6}
    LQS/MIO-BM: {geo(ratio): 1.03, ratios ≤ 1.01: 4, run: 6}
    LQS/MIO-CB: {geo(ratio): 1.02, ratios ≤ 1.01: 4, run: 6}
    CBq/MIO-BM: {geo(ratio): 1.04, ratios ≤ 1.01: 3, run: 6}
    CBq/MIO-CB: {geo(ratio): 1.03, ratios ≤ 1.01: 3, run: 6}
