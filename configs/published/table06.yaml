source: Brooks and Chinneck (2023), Table VI and section V-D
figures:
  olive:
    buxton: {m: 87, n: 5, m/n: 17.40, outFrac: 0.057}
    glado: {m: 267, n: 12, m/n: 22.25, outFrac: 0.026}
    hbk: {m: 75, n: 4, m/n: 18.75, outFrac: 0.187}
    major: {m: 112, n: 6, m/n: 18.67, outFrac: 0.018}
    nasty: {m: 32, n: 5, m/n: 6.40, outFrac: 0.250, bnd2: 0.002185}
    wood: {m: 20, n: 6, m/n: 3.33, outFrac: 0.200, bnd2: 0.000555}
