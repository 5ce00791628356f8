version: 1
title: "Table IX. Size classes of the general collections"
report: size-classes
published: table09
data: [unclustered, clustered]
