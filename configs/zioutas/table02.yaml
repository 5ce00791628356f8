version: 1
title: "Zioutas and others' Table 2. The location of the Forbes data"
report: centres
published: zioutas/table02
data:
  - {bundled: [forbes], options: {coverage: 0.5}}
methods:
  - {method: lp-ltad, label: LP-LTAD}
  - {method: lted, label: LTED}
  - {method: ltad, label: LTAD}
notes:
  - The paper gives no coverage; ours is 50%. These data have no true location, and already lie off the origin.
