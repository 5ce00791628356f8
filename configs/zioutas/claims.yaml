version: 4
paper: Zioutas, Chatzinakos, Nguyen and Pitsoulis
claims:
  - {claim: &efficiency "LP-LTAD is robust without losing efficiency on clean data.",
     note: "We allow twice the sample mean's squared error.",
     section: "6.1, 7", config: table03, of: mean squared error, method: LP-LTAD, where: {p: 1, epsilon: 0, origin: 0}, under: 0.04}
  - {claim: *efficiency, config: table03, of: mean squared error, method: LP-LTAD, where: {p: 2, epsilon: 0, origin: 0}, under: 0.08}
  - {claim: *efficiency, config: table03, of: mean squared error, method: LP-LTAD, where: {p: 3, epsilon: 0, origin: 0}, under: 0.12}
  - {claim: "On the Forbes data, LP-LTAD, LTED and the L1-type estimator give comparable centres.",
     note: "We allow 10% in each column, and take a coverage of one half.",
     section: "6.2", config: table02, check: "ltad_claims:comparable_centres"}
  - {claim: "With strong outliers and half coverage, LP-LTAD and LTED differ negligibly.",
     note: "We allow a factor of 3 in squared error.",
     section: "6.3", config: table03, of: mean squared error, method: LP-LTAD, against: LTED, where: {epsilon: [0.2, 0.4], origin: 0}, over: 0.3333, under: 3}
  - {claim: "Covering 20% of the rows, LP-LTAD errs less than LTED in every setting of Table 4.",
     section: "6.3", config: [table04], of: mean squared error, method: LP-LTAD, against: LTED, where: {origin: 0}, under: 1}
  - {claim: "On correlated data, LP-LTAD errs less than LTED.",
     section: "6.3, 7", config: [table06, table07, table08], of: mean squared error, method: LP-LTAD, against: LTED, where: {origin: 0}, under: 1}
  - {claim: "With intermediate outliers, LP-LTAD errs less than LTED.",
     section: "6.3, 7", config: [table09, table10, table12], of: mean squared error, method: LP-LTAD, against: LTED, where: {epsilon: [0.2, 0.4], origin: 0}, under: 1}
  - {claim: "At 500 rows, LP-LTAD is faster than LTED.",
     languages: a Fortran solver against MATLAB,
     section: "6.3", config: [table11, table12], of: seconds, method: LP-LTAD, against: LTED, where: {origin: 0}, by: [data], under: 1}
  - {finding: "The paper's protocol rewards an estimate of 0, whatever the data.",
     config: table04, check: "ltad_claims:at_the_origin"}
  - {finding: &moved "With the true location moved from 0 to 10, is LP-LTAD still efficient on clean data?",
     config: table03, of: mean squared error, method: LP-LTAD, where: {p: 1, epsilon: 0, origin: 10}, under: 0.04}
  - {finding: *moved, config: table03, of: mean squared error, method: LP-LTAD, where: {p: 2, epsilon: 0, origin: 10}, under: 0.08}
  - {finding: *moved, config: table03, of: mean squared error, method: LP-LTAD, where: {p: 3, epsilon: 0, origin: 10}, under: 0.12}
  - {finding: "Does it then keep its lead over LTED at a coverage of 20%?",
     config: [table04], of: mean squared error, method: LP-LTAD, against: LTED, where: {origin: 10}, under: 1}
  - {finding: "Does it then keep its lead on correlated data?",
     config: [table06, table07, table08], of: mean squared error, method: LP-LTAD, against: LTED, where: {origin: 10}, under: 1}
  - {finding: "Does it then keep its lead with intermediate outliers?",
     config: [table09, table10, table12], of: mean squared error, method: LP-LTAD, against: LTED, where: {epsilon: [0.2, 0.4], origin: 10}, under: 1}
  - {finding: "No estimator that moves with a shift, as LTED does, can err less than the sample mean's p/n on clean data. Do LTED's published errors respect that? They also disagree with each other: for clean data with n = 50 and p = 3, Table 3 prints 0.0020 and Table 9 prints 0.0810.",
     config: [table03, table05, table06, table08, table09, table10, table11, table12], check: "ltad_claims:published_errors"}
