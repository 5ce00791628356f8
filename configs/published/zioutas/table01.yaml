source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 1
figures:
  mean error:
    h = 50%: {LP-LTAD at 0: 0.0000, LTED at 0: 0.0308}
    h = 60%: {LP-LTAD at 0: 0.0001, LTED at 0: 0.0215}
    h = 70%: {LP-LTAD at 0: 0.0009, LTED at 0: 0.0210}
    h = 80%: {LP-LTAD at 0: 0.0011, LTED at 0: 0.0193}
