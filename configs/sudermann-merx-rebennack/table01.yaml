version: 1
title: "Sudermann-Merx and Rebennack's Table 1. The eleven datasets"
report: datasets
data:
  - label: 11 datasets
    bundled: [coleman, delivery, hbk, heart, kootenay, pension, phosphor, salinity, SiegelsEx, steamUse, wood]
notes:
  - n counts the response too.
