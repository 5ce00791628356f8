version: 3
title: LTED under Zioutas and others' strong outliers
data: [{collection: location, parameters: {p: 3, epsilon: 0.4, origin: 0}}]
methods: [{method: lted, options: {coverage: 25}}]
metrics:
  - {metric: "departures:on_cluster", label: ends on the cluster (%)}
  - {metric: "departures:on_cluster_and_lower", label: and with a lower objective (%)}
