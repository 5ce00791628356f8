version: 3
extends: hazards.yaml
title: Random general fits with gross errors of fifteen kinds
data: [{collection: hazards-general, datasets: 900}]
drop: [mm, fast-lts]
methods:
  - {method: "auto_parts:fit", label: cb, options: {name: cb}}
  - {method: "auto_parts:fit", label: auto with dpcp, options: {without: "nothing, and with dpcp"}}
