source: Brooks and Chinneck (2023), Table XI and section VI-B
notes:
  - The paper labels its CBgen row CBreg, and gives PCA and the stages in its text.
  - Published times come from MATLAB and R on other hardware. They are context, not a comparison.
figures:
  unclustered:
    Alg3-BM: {time (s): 115.21, sd (s): 137.12, successes: 1000, geo(R): 1699.76, gsd: 3.05}
    mbareg (authors' rule): {time (s): 591.67, sd (s): 956.17, successes: 397, geo(R): 1.31, gsd: 1.74}
    bb (authors' rule): {time (s): 591.67, sd (s): 956.17, successes: 397, geo(R): 7.56, gsd: 12.03}
    hbreg (authors' rule): {time (s): 591.67, sd (s): 956.17, successes: 397, geo(R): 1.43, gsd: 1.94}
    OLS (authors' rule): {time (s): 726.71, sd (s): 1417.66, successes: 1000, geo(R): 803.46, gsd: 1.72}
    LTS (authors' rule): {time (s): 531.59, sd (s): 688.66, successes: 189, geo(R): 188.93, gsd: 7.24}
    LQS (authors' rule): {time (s): 527.16, sd (s): 699.96, successes: 189, geo(R): 200.64, gsd: 7.19}
    PCA: {successes: 1000, geo(R): 425.00}
    CBgen: {time (s): 3.62, sd (s): 4.39, successes: 1000, geo(R): 1.41, gsd: 2.41}
  unclustered, m/n ≥ 2:
    Alg3-BM: {successes: 807, geo(R): 1927.32, gsd: 2.49}
    mbareg (authors' rule): {successes: 397, geo(R): 1.31, gsd: 1.74}
    bb (authors' rule): {successes: 397, geo(R): 7.56, gsd: 12.03}
    hbreg (authors' rule): {successes: 397, geo(R): 1.43, gsd: 1.94}
    OLS (authors' rule): {successes: 807, geo(R): 767.86, gsd: 1.48}
    LTS (authors' rule): {successes: 189, geo(R): 188.93, gsd: 7.24}
    LQS (authors' rule): {successes: 189, geo(R): 200.64, gsd: 7.19}
    CBgen: {successes: 807, geo(R): 1.10, gsd: 1.29}
  unclustered, stages of CBgen:
    initial: {geo(R): 425.00}
    predictor: {inliers flagged (%): 10.5, all flagged (%): 99.8}
    corrector: {geo(R): 1.410}
  unclustered, lowest LTS*:
    CBgen, by the authors' rule: {lowest (%): 96.7}
causes:
  - rows: [LTS (authors' rule), LQS (authors' rule)]
    cause: Probably because our responses share their subsets. On small clustered datasets, new ones lower geo(R) by more than this.
    shown_by: studies/subsets
