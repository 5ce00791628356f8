source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 8
figures:
  mean squared error:
    p = 3, ε = 0: {LP-LTAD at 0: 0.0009, LTED at 0: 0.0073}
    p = 3, ε = 0.2: {LP-LTAD at 0: 0.0110, LTED at 0: 0.0814}
    p = 3, ε = 0.4: {LP-LTAD at 0: 0.0215, LTED at 0: 0.1011}
    p = 5, ε = 0: {LP-LTAD at 0: 0.0019, LTED at 0: 0.0094}
    p = 5, ε = 0.2: {LP-LTAD at 0: 0.0201, LTED at 0: 0.1001}
    p = 5, ε = 0.4: {LP-LTAD at 0: 0.0274, LTED at 0: 0.1703}
