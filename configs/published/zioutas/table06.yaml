source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 6
figures:
  mean squared error:
    p = 2, ε = 0: {LP-LTAD at 0: 0.0005, LTED at 0: 0.0022}
    p = 2, ε = 0.2: {LP-LTAD at 0: 0.0041, LTED at 0: 0.0118}
    p = 2, ε = 0.4: {LP-LTAD at 0: 0.0376, LTED at 0: 0.1010}
    p = 3, ε = 0: {LP-LTAD at 0: 0.0009, LTED at 0: 0.0151}
    p = 3, ε = 0.2: {LP-LTAD at 0: 0.0213, LTED at 0: 0.3211}
    p = 3, ε = 0.4: {LP-LTAD at 0: 0.0773, LTED at 0: 0.3912}
