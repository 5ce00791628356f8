source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 5
figures:
  mean squared error:
    p = 1, ε = 0: {LP-LTAD at 0: 0.0001, LTED at 0: 0.0006}
    p = 1, ε = 0.2: {LP-LTAD at 0: 0.0004, LTED at 0: 0.0011}
    p = 1, ε = 0.4: {LP-LTAD at 0: 0.0024, LTED at 0: 0.0028}
    p = 3, ε = 0: {LP-LTAD at 0: 0.0008, LTED at 0: 0.0012}
    p = 3, ε = 0.2: {LP-LTAD at 0: 0.0081, LTED at 0: 0.0601}
    p = 3, ε = 0.4: {LP-LTAD at 0: 0.0151, LTED at 0: 0.0714}
    p = 5, ε = 0: {LP-LTAD at 0: 0.0015, LTED at 0: 0.0061}
    p = 5, ε = 0.2: {LP-LTAD at 0: 0.0094, LTED at 0: 0.0715}
    p = 5, ε = 0.4: {LP-LTAD at 0: 0.0171, LTED at 0: 0.0924}
causes:
  - panels: [mean squared error]
    rows: ["p = 1, ε = 0", "p = 3, ε = 0", "p = 5, ε = 0"]
    columns: [LTED at 0]
    cause: The published error is below p/n, which no estimator that moves with a shift can reach, and LTED does move with one.
    shown_by: zioutas/table05
