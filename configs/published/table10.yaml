source: Brooks and Chinneck (2023), Table X
figures:
  unclustered:
    avg: {m: 1456.7, n: 378.0, m/n: 7.0, outFrac: 0.307}
    min: {m: 14, n: 10, m/n: 1.1, outFrac: 0.001}
    max: {m: 3811, n: 1000, m/n: 149.8, outFrac: 0.499}
