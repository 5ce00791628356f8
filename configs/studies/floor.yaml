version: 3
title: How often the last linear program of Alg3-BM, as it was run, has many optima
draws: authors
data:
  - olive
  - nox
  - bm-small
  - rvd
  - {collection: bm, max_rows: 2001}
  - {collection: bm-like, max_rows: 2001}
  - {collection: rvd-like, max_rows: 2001}
methods: [{method: alg3-bm, label: Alg3-BM, options: {coverage: 0.5, brooks_chinneck: true}}]
metrics: [{metric: "departures:at_floor", label: at the floor (%)}]
profiles: {quick: {datasets: 2}}
