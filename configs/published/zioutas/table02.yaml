source: Zioutas, Chatzinakos, Nguyen and Pitsoulis, Table 2
figures:
  forbes:
    mean: {Assets: 5940.53, Sales: 4178.29, Market.Value: 3269.75, Profits: 209.84, Cash.Flow: 400.93, Employees: 37.60}
    L1-type: {Assets: 2679.33, Sales: 1757.50, Market.Value: 1099.14, Profits: 89.90, Cash.Flow: 164.10, Employees: 15.63}
    LP-LTAD: {Assets: 2677.21, Sales: 1752.72, Market.Value: 1096.78, Profits: 88.71, Cash.Flow: 164.02, Employees: 15.19}
    LTED: {Assets: 2679.15, Sales: 1753.10, Market.Value: 1097.12, Profits: 89.01, Cash.Flow: 164.09, Employees: 15.94}
