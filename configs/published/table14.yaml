source: Brooks and Chinneck (2023), Table XIV and section VI-C
notes:
  - The paper labels its CBgen row CBreg, and gives PCA and the stages in its text.
  - Published times come from MATLAB and R on other hardware. They are context, not a comparison.
figures:
  clustered:
    Alg3-BM: {time (s): 118.2, sd (s): 140.57, successes: 1000, geo(R): 334.34, gsd: 12.05}
    mbareg (authors' rule): {time (s): 554.45, sd (s): 960.26, successes: 397, geo(R): 2.05, gsd: 2.90}
    bb (authors' rule): {time (s): 554.45, sd (s): 960.26, successes: 397, geo(R): 1.75, gsd: 2.05}
    hbreg (authors' rule): {time (s): 554.45, sd (s): 960.26, successes: 397, geo(R): 2.97, gsd: 3.61}
    OLS (authors' rule): {time (s): 682.18, sd (s): 1384.83, successes: 1000, geo(R): 77.0, gsd: 7.19}
    LTS (authors' rule): {time (s): 552.86, sd (s): 664.31, successes: 202, geo(R): 15.53, gsd: 18.77}
    LQS (authors' rule): {time (s): 533.89, sd (s): 642.83, successes: 202, geo(R): 15.33, gsd: 17.78}
    PCA: {successes: 1000, geo(R): 44.30}
    CBgen: {time (s): 3.59, sd (s): 4.43, successes: 1000, geo(R): 1.48, gsd: 2.48}
  clustered, m/n ≥ 2:
    Alg3-BM: {successes: 815, geo(R): 396.39, gsd: 9.97}
    mbareg (authors' rule): {successes: 397, geo(R): 2.05, gsd: 2.90}
    bb (authors' rule): {successes: 397, geo(R): 1.75, gsd: 2.05}
    hbreg (authors' rule): {successes: 397, geo(R): 2.97, gsd: 3.61}
    OLS (authors' rule): {successes: 815, geo(R): 69.14, gsd: 7.97}
    LTS (authors' rule): {successes: 202, geo(R): 15.53, gsd: 18.77}
    LQS (authors' rule): {successes: 202, geo(R): 15.33, gsd: 17.78}
    CBgen: {successes: 815, geo(R): 1.14, gsd: 1.60}
  clustered, stages of CBgen:
    initial: {geo(R): 44.30}
    predictor: {LTS* ratio: 0.039, ABM ratio: 2.88, inliers flagged (%): 13.0, outliers flagged (%): 98.7, all flagged (%): 98.0}
    corrector: {geo(R): 1.46, LTS* ratio: 0.849, ABM ratio: 1.02}
  clustered, lowest LTS*:
    CBgen, by the authors' rule: {lowest (%): 87.9}
causes:
  - rows: [mbareg (authors' rule)]
    cause: In part because our responses share their subsets. On small datasets, new ones raise geo(R) and lower gsd, by less than this.
    shown_by: studies/subsets
