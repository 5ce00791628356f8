source: Brooks and Chinneck (2023), Table I
figures:
  bm-like:
    avg: {m: 2629.57, n: 11, m/n: 184.80, outFrac: 0.20}
    min: {m: 201, n: 6, m/n: 18.27, outFrac: 0.20}
    max: {m: 10001, n: 21, m/n: 476.24, outFrac: 0.20}
