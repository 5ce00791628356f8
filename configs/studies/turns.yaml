version: 3
title: CBgen on Brooks and Chinneck's clustered datasets, turned within their hyperplanes
draws: authors
data: [clustered]
methods: [{method: cb, label: CBgen}]
metrics:
  - &turn {metric: "departures:ratio_once_turned", label: R at turn 1, options: {turn: 1}, ratio: true}
  - {<<: *turn, label: R at turn 2, options: {turn: 2}}
  - {<<: *turn, label: R at turn 3, options: {turn: 3}}
  - {<<: *turn, label: R at turn 4, options: {turn: 4}}
profiles: {quick: {datasets: 8}}
