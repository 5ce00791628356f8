source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 7
figures:
  mean squared error:
    p = 2, ε = 0: {LP-LTAD at 0: 0.0004, LTED at 0: 0.0022}
    p = 2, ε = 0.2: {LP-LTAD at 0: 0.0030, LTED at 0: 0.0118}
    p = 2, ε = 0.4: {LP-LTAD at 0: 0.0164, LTED at 0: 0.1010}
    p = 3, ε = 0: {LP-LTAD at 0: 0.0005, LTED at 0: 0.0151}
    p = 3, ε = 0.2: {LP-LTAD at 0: 0.0056, LTED at 0: 0.3211}
    p = 3, ε = 0.4: {LP-LTAD at 0: 0.0225, LTED at 0: 0.3912}
