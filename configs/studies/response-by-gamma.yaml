version: 3
title: Table XVI's heuristics on cos, when LQS keeps the response of least γ
report: quantile
draws: authors
data: [{collection: cos, options: {coverage: 0.5}}]
methods:
  - {method: "departures:by_gamma", label: Alg3-BM, options: {name: alg3-bm, settings: {brooks_chinneck: true}}}
  - {method: "departures:by_gamma", label: LQS, options: {name: lqs-sampled, settings: {share_subsets: false}}}
  - {method: "departures:by_gamma", label: CBq, options: {name: cbq, settings: {}}}
