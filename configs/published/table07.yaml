source: Brooks and Chinneck (2023), Table VII
figures:
  olive:
    Alg3-BM: {buxton: 1.86, glado: 4.18, hbk: 0.98, major: 4.77, nasty: 7.31, wood: 95.73, geo(R): 5.42, gsd: 4.24}
    mbareg: {buxton: 0.93, glado: 0.80, hbk: 1.10, major: 1.11, nasty: 2.60, wood: 1.30, geo(R): 1.21, gsd: 1.45}
    bb: {buxton: 1.14, glado: 1.11, hbk: 0.90, major: 1.19, nasty: 5.95, wood: 5.04, geo(R): 1.86, gsd: 2.16}
    hbreg: {buxton: 0.80, glado: 0.80, hbk: 0.90, major: 1.11, nasty: 2.69, wood: 1.30, geo(R): 1.15, gsd: 1.52}
    OLS: {buxton: 0.80, glado: 0.80, hbk: 2.35, major: 1.11, nasty: 2.69, wood: 5.75, geo(R): 1.72, gsd: 2.05}
    LTS: {buxton: 1.24, glado: 1.60, hbk: 0.92, major: 1.23, nasty: 1.77, wood: 1.87, geo(R): 1.40, gsd: 1.28}
    LQS: {buxton: 0.94, glado: 1.40, hbk: 0.89, major: 1.25, nasty: 3.17, wood: 293.99, geo(R): 3.33, gsd: 7.74}
    CBreg: {buxton: 1.00, glado: 1.17, hbk: 1.00, major: 1.01, nasty: 2.69, wood: 1.00, geo(R): 1.21, gsd: 1.44}
causes:
  - rows: [Alg3-BM]
    cause: On wood alone the last linear program has many optima, and the solver picks one.
    shown_by: studies/floor
