version: 4
title: "Bertsimas and Mazumder's Table 1, on more draws of Ex-3 and Ex-4"
extends: table01.yaml
seed: 1
data:
  - {collection: bm-2014, size_classes: [3], datasets: 5000, label: Ex-3}
  - {collection: bm-2014, size_classes: [4], datasets: 300, label: Ex-4}
profiles:
  quick: {datasets: 1, time_limit: 1}
  workstation: {datasets: 2}
  overnight: {datasets: all}
published: null
