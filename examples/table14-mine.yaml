version: 4
extends: table14
title: Table XIV, with trimmed PCA
methods:
  - {method: "trimmed_pca:fit", label: Trimmed PCA, options: {share: 0.55}}
