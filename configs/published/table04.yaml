source: Brooks and Chinneck (2023), Table IV
figures:
  rvd-like:
    avg: {m: 8133.33, n: 5.67, m/n: 1513.33, outFrac: 0.20}
    min: {m: 100, n: 3, m/n: 20, outFrac: 0.20}
    max: {m: 50000, n: 10, m/n: 10000, outFrac: 0.20}
