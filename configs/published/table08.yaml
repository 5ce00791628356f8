source: Brooks and Chinneck (2023), Table VIII
figures:
  outlier finder:
    bm-like: {datasets: 70, inliers flagged (%): 18.5, outliers flagged (%): 97.3}
    nox: {datasets: 10, inliers flagged (%): 41.3, outliers flagged (%): 100.0}
    rvd-like: {datasets: 90, inliers flagged (%): 21.2, outliers flagged (%): 100.0}
    olive: {datasets: 6, inliers flagged (%): 27.4, outliers flagged (%): 93.8}
