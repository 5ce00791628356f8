version: 4
title: "Zioutas and others' Table 2. The location of the Forbes data"
report: centres
data:
  - {bundled: [forbes]}
methods:
  - {method: l1-type, label: L1-type}
  - {method: lp-ltad, label: LP-LTAD, options: {coverage: 0.5}}
  - {method: lted, label: LTED, options: {coverage: 0.5}}
  - {method: ltad, label: LTAD, options: {coverage: 0.5}}
notes:
  - The paper gives no coverage; ours is 50%. These data have no true location, and already lie off the origin.
claims_file: claims.yaml
published: {file: table02.csv, source: "Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 2"}
