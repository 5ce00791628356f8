version: 2
title: "Table IX. Size classes of the general collections"
report: size-classes
published: table09
draws: authors
data: [unclustered, clustered]
