version: 4
paper: Vakili and Schmitt
claims:
  - {claim: "FastRCS keeps a low and constant misclassification, under both contaminations and at both values of α.",
     note: "We ask for a median under 0.1 at every p, ε and ν, with the usual reweighting.",
     section: "3.4, 3.5", config: [figure03, figure04, figure05, figure06, figure07, figure08], method: FastRCS, of: median misclassification, by: [data, epsilon, nu], under: 0.1, only_if: never-stopped}
  - {claim: "From 30% outliers on, FastRCS has less bias than FastLTS and FastS.",
     note: "We take all ν together.",
     section: "3.4", config: [figure03, figure04, figure05, figure06], of: bias, where: {epsilon: [0.3, 0.4]}, method: FastRCS, against: [FastLTS, FastS], by: [data], partial: true, under: 1, only_if: never-stopped}
  - {claim: "With α = 0.75 and a point mass, it has less bias than FastLTS and FastS.",
     note: "We take all ε and ν together.",
     section: "3.5", config: [figure07, figure08], of: bias, where: {data: ["point-mass, p = 4", "point-mass, p = 8", "point-mass, p = 12", "point-mass, p = 16"]}, method: FastRCS, against: [FastLTS, FastS], by: [data], partial: true, under: 1, only_if: never-stopped}
  - {claim: "With the same starts, the three methods take comparable times.",
     languages: its own C++ against robustbase's C and Fortran,
     section: "2.3", config: [figure03, figure04, figure05, figure06], of: seconds, method: FastRCS, against: [FastLTS, FastS], by: [data], partial: true, under: 1, only_if: never-stopped}
  - {claim: &slump "On Slump, FastRCS keeps just the 35 older rows, and the other two keep newer ones.",
     section: "4.1", config: figure09, of: kept, method: FastRCS, matches: true}
  - {claim: *slump, config: figure09, of: known outliers kept, method: FastRCS, under: 1}
  - {claim: *slump, config: figure09, of: known outliers kept, method: [FastLTS, FastS], over: 0}
  - {claim: &lemons "On Lemons, FastRCS keeps 262 of 488 rows, and the other two flag about 2%.",
     note: "We allow five rows either way, and the others up to 5%.",
     section: "4.2", config: figure10, of: kept, method: FastRCS, matches: true, tolerance: 5}
  - {claim: *lemons, config: figure10, of: flagged, method: [FastLTS, FastS], under: 25}
  - {finding: "With the usual reweighting, at 2.5 scales, FastRCS misclassifies little.",
     config: [figure03, figure04, figure05, figure06, figure07, figure08], method: FastRCS, of: median misclassification, by: [data, epsilon, nu], under: 0.1, only_if: never-stopped}
  - {finding: "With the narrower reweighting that equation 2.5 prints, does it still?",
     config: [figure03, figure04, figure05, figure06, figure07, figure08], method: "FastRCS, as printed", of: median misclassification, by: [data, epsilon, nu], under: 0.1, only_if: never-stopped}
