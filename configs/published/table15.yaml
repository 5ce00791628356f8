source: Brooks and Chinneck (2023), Table XV
figures:
  bm:
    avg: {m: 2629.57, n: 11, m/n: 184.80, outFrac: 0.41}
    min: {m: 201, n: 6, m/n: 18.27, outFrac: 0.40}
    max: {m: 10001, n: 21, m/n: 476.24, outFrac: 0.50}
  bm-small:
    avg: {m: 42.59, n: 7.79, m/n: 6.13, outFrac: 0.39}
    min: {m: 25, n: 4, m/n: 2.27, outFrac: 0.37}
    max: {m: 60, n: 11, m/n: 14.25, outFrac: 0.40}
  rvd:
    avg: {m: 533.33, n: 5.17, m/n: 103.33, outFrac: 0.38}
    min: {m: 100, n: 3, m/n: 20, outFrac: 0.35}
    max: {m: 1000, n: 10, m/n: 200, outFrac: 0.40}
  cos:
    avg: {m: 63.16, n: 14.15, m/n: 6.23, outFrac: 0.30}
    min: {m: 6, n: 3, m/n: 1.25, outFrac: 0.02}
    max: {m: 185, n: 25, m/n: 46.25, outFrac: 0.50}
