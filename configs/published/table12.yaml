source: Brooks and Chinneck (2023), Table XII
notes:
  - pts/clust is m over the number of clusters, which is what the published figures show.
figures:
  clustered:
    avg: {m: 1436.62, n: 370.45, m/n: 6.37, outFrac: 0.304, clust: 5.53, pts/clust: 424.08}
    min: {m: 19, n: 10, m/n: 1.09, outFrac: 0.003, clust: 1, pts/clust: 4}
    max: {m: 3969, n: 1000, m/n: 151.94, outFrac: 0.500, clust: 10, pts/clust: 3969}
