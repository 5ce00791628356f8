source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 12
figures:
  mean squared error:
    p = 10, ε = 0: {LP-LTAD at 0: 0.0091, LTED at 0: 0.0098}
    p = 10, ε = 0.2: {LP-LTAD at 0: 0.0108, LTED at 0: 0.2456}
    p = 10, ε = 0.4: {LP-LTAD at 0: 0.0108, LTED at 0: 0.2551}
    p = 20, ε = 0: {LP-LTAD at 0: 0.0101, LTED at 0: 0.0099}
    p = 20, ε = 0.2: {LP-LTAD at 0: 0.0131, LTED at 0: 0.3210}
    p = 20, ε = 0.4: {LP-LTAD at 0: 0.0132, LTED at 0: 0.3481}
causes:
  - panels: [mean squared error]
    rows: ["p = 10, ε = 0", "p = 20, ε = 0"]
    columns: [LTED at 0]
    cause: The published error is below p/n, which no estimator that moves with a shift can reach, and LTED does move with one.
    shown_by: zioutas/table12
