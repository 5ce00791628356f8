source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 9
figures:
  mean squared error:
    p = 1, ε = 0: {LP-LTAD at 0: 0.0001, LTED at 0: 0.0006}
    p = 1, ε = 0.2: {LP-LTAD at 0: 0.0001, LTED at 0: 0.0314}
    p = 1, ε = 0.4: {LP-LTAD at 0: 0.0018, LTED at 0: 0.1123}
    p = 2, ε = 0: {LP-LTAD at 0: 0.0006, LTED at 0: 0.0244}
    p = 2, ε = 0.2: {LP-LTAD at 0: 0.0391, LTED at 0: 0.2111}
    p = 2, ε = 0.4: {LP-LTAD at 0: 0.0415, LTED at 0: 0.2291}
    p = 3, ε = 0: {LP-LTAD at 0: 0.0184, LTED at 0: 0.0810}
    p = 3, ε = 0.2: {LP-LTAD at 0: 0.1120, LTED at 0: 0.2415}
    p = 3, ε = 0.4: {LP-LTAD at 0: 0.1230, LTED at 0: 0.2581}
causes:
  - panels: [mean squared error]
    rows: ["p = 1, ε = 0", "p = 2, ε = 0"]
    columns: [LTED at 0]
    cause: The published error is below p/n, which no estimator that moves with a shift can reach, and LTED does move with one.
    shown_by: zioutas/table09
