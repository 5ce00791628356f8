version: 4
paper: Brooks and Chinneck (2023)
claims:
  - {claim: "CBreg has a geo(R) of 1.00 on the BM-like, NOx and RVD-like collections.",
     section: V-A to V-C, config: [table02, table03, table05], of: geo(R), method: CBreg, matches: true, exact: true, only_if: every-dataset}
  - {claim: "CBreg has the lowest LTS* on every BM-like and NOx dataset, and is never over 1% above the lowest on an RVD-like one.",
     note: "Up to 1.5% rounds to 1%. The rivals are random, so we allow three exceptions, if none is 10% above.",
     section: V-A to V-C, config: [table02, table03, table05], check: "cb_claims:near_the_lowest"}
  - {claim: "CBreg is faster than LTS and LQS on those three collections.",
     languages: MATLAB against R,
     section: V-A to V-C, config: [table02, table03, table05], of: time (s), method: CBreg, against: [LTS, LQS], under: 1}
  - {claim: "mbareg, bb and hbreg are faster than CBreg on the BM-like datasets.",
     languages: R against MATLAB,
     section: V-A, config: table02, of: time (s), method: [mbareg, bb, hbreg], against: CBreg, under: 1}
  - {claim: "CBreg's R on the six Olive datasets is as in Table VII.",
     section: V-D, config: table07, of: R, method: CBreg, matches: true}
  - {claim: "On regression data the outlier finder flags the shares of rows in Table VIII.",
     section: V-E, config: table08, of: [inliers flagged (%), outliers flagged (%)], matches: true, exact: true, only_if: every-dataset}
  - {claim: "CBgen's geo(R) is 1.41 on unclustered and 1.48 on clustered outliers; 1.10 and 1.14 where m/n ≥ 2.",
     section: "VI-B, VI-C", config: [table11, table14], of: geo(R), method: CBgen, where: {stage: ""}, matches: true}
  - {claim: "On the 397 sets that mbareg, bb and hbreg all fit, CBgen's geo(R) is 1.07 and 1.11.",
     section: "VI-B, VI-C", config: [table11, table14], check: "cb_claims:where_all_fit"}
  - {claim: "CBgen has the lowest geo(R) on unclustered outliers, when each competitor keeps its response of lowest LTS*.",
     section: VI-B, config: table11, of: R, method: CBgen, against: [Alg3-BM, mbareg, bb, hbreg, OLS, LTS, LQS, PCA], under: 1}
  - {claim: "CBgen has the lowest geo(R) on clustered outliers, when each competitor keeps its response of lowest LTS*.",
     section: VI-C, config: table14, of: R, method: CBgen, against: [Alg3-BM, mbareg, bb, hbreg, OLS, LTS, LQS, PCA], under: 1}
  - {claim: "CBgen has the lowest geo(R) on both kinds, when each competitor keeps the response nearest to the true inliers.",
     note: "This is the rule of the authors' code, not of their text.",
     section: "VI-B, VI-C", config: [table11, table14], of: R, method: CBgen, under: 1, against: [mbareg (authors' rule), bb (authors' rule), hbreg (authors' rule), OLS (authors' rule), LTS (authors' rule), LQS (authors' rule)]}
  - {claim: "CBgen has the lowest LTS* on 96.7% of the unclustered and 87.9% of the clustered sets.",
     note: "We count by the authors' rule for the response.",
     section: "VI-B, VI-C", config: [table11, table14], of: lowest (%), matches: true}
  - {claim: "The finder flags every outlier in 99.8% of the unclustered datasets and 98% of the clustered.",
     note: "We allow one more point either way.",
     section: "VI-B, VI-C", config: [table11, table14], of: all flagged (%), matches: true, tolerance: 1}
  - {claim: "CBgen is faster than its competitors, by two orders of magnitude.",
     languages: "MATLAB against R, for most of them",
     section: "VI-B, VI-C, X", config: [table11, table14], of: time (s), method: CBgen, against: [Alg3-BM, mbareg, bb, hbreg, OLS, LTS, LQS], under: 1}
  - {claim: "CBgen's time grows slowly with the matrix's size, along the straight trend of Figure 3.",
     note: "We ask for a power of m × n under 1.25: nearer to a line than to the 1.5 that the paper's own worst case allows. We widen the interval by 0.1 each way, for the machine.",
     to_settle: "More draws cannot settle it, since the allowance for the machine alone spans the limit. Running figure03 on several kinds of processor would replace that allowance by a measured spread, in about five core-minutes each.",
     section: "VI-C, X", config: figure03, check: "cb_claims:growth"}
  - {claim: &lqs "Of the heuristics, LQS finds the lowest γ on four collections: BM-small, RVD, COS and Olive.",
     note: "The authors' 100 datasets cannot tell on BM-small and COS, so those get 4,000 and 1,000 of our own draws.",
     section: VII-D, config: table16, of: gamma, method: LQS, against: [Alg3-BM, CBq], where: {data: [rvd, olive]}, under: 1}
  - {claim: *lqs, config: table16-draws, of: gamma, method: LQS, against: [Alg3-BM, CBq], under: 1}
  - {claim: "CBq finds the lowest on two: BM-like and RVD-like.",
     section: "VII-D, X", config: table16, of: gamma, method: CBq, against: [Alg3-BM, LQS], where: {data: [bm-like, rvd-like]}, under: 1}
  - {claim: "Alg3-BM finds the lowest on one: BM.",
     section: VII-D, config: table16, of: gamma, method: Alg3-BM, against: [LQS, CBq], where: {data: bm}, under: 1}
  - {claim: "Alg3-BM is slower than LQS and CBq on every collection.",
     languages: MATLAB against R and Gurobi,
     section: VII-D, config: table16, of: time (s), method: [LQS, CBq], against: Alg3-BM, under: 1}
  - {claim: "Either model's first solution is much worse than the heuristics'.",
     note: "We ask for twice the best γ, over all collections together.",
     section: VII-D, config: table16, of: geo(R^best), method: [MIO-BM-1st, MIO-CB-1st], by: [], over: 2}
  - {claim: "In an hour, MIO-CB finds a lower γ than MIO-BM in 23 of 28 comparisons.",
     note: "We ask for over half.",
     section: "Abstract, VIII-B", config: table17, of: better, method: all pairs, over: 14, only_if: long-search}
  - {claim: "On every collection, the best geo(R^best) comes from MIO-CB with a heuristic's start.",
     note: "A tie to two decimals will do. We leave out Olive, where the paper's own Table XVII has MIO-CB better without a start.",
     to_settle: "All 480 datasets would settle it at one minute, in 64 core-hours. For that, remove the limit of ten from table17's overnight profile.",
     section: VIII-B, config: table17, check: "cb_claims:best_search", only_if: long-search}
  - {claim: "MIO-CB proves more optima than MIO-BM within a time limit, and takes less time.",
     note: "We take sizes that SCIP finishes, and all starts together. Each search's time serves in turn as the limit, and we average the shares proved.",
     section: "VIII-B, X", config: table17-reduced, check: "cb_claims:more_proofs"}
  - {claim: "A heuristic start lowers the γ that MIO-CB reaches in an hour.",
     note: "We take all collections together.",
     section: "VIII-B, X", config: table17, of: gamma, method: [Alg3-BM/MIO-CB, LQS/MIO-CB, CBq/MIO-CB], against: MIO-CB, by: [], under: 1, only_if: long-search}
  - {claim: "In an hour, no search proves over half of the BM-small datasets.",
     section: VIII-C, config: table17, of: proved, where: {data: bm-small}, under: 0.5, only_if: long-search, settled: fails,
     method: [MIO-BM, MIO-CB, Alg3-BM/MIO-BM, Alg3-BM/MIO-CB, LQS/MIO-BM, LQS/MIO-CB, CBq/MIO-BM, CBq/MIO-CB]}
  - {claim: "After a minute, a search's γ is a small multiple of its γ after an hour.",
     note: "We ask for under 3.",
     to_settle: "Only an hour's search can settle it. Table XVIII at the paper profile takes up to 3,900 core-hours.",
     section: "VIII-C, X", config: table18, of: geo(ratio), under: 3, only_if: paper-profile}
  - {claim: "Up to 35% outliers, the fit of least γ has a worse LTS* than the best heuristic.",
     note: "We take the datasets on which exact-lqs proves the least γ.",
     section: "Abstract, IX", config: figure04, of: geo(ratio), where: {least: proved, part: outFrac ≤ 0.35}, under: 1}
  - {claim: "Beyond 35%, it often has the better LTS*.",
     note: "We take those datasets again, and ask for a quarter of them.",
     section: IX, config: figure04, of: heuristic lower (%), where: {least: proved, part: outFrac > 0.35}, under: 75}
