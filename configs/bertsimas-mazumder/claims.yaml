version: 4
paper: Bertsimas and Mazumder (2014)
claims:
  - {claim: &hybrid "From either kind of start, Algorithm 3 finds the best γ of the six variants.",
     note: "We allow 0.5% above it on average. Twenty draws cannot tell on Ex-3 and Ex-4, so those get 300 new ones. Ex-3 then got 5,000, as its first 300 suggested.",
     to_settle: "For that, raise the draws of Ex-3 in table01-draws. Every 10,000 take 2 to 4 core-hours.",
     section: "5.2", config: table01, of: above the best (%), method: &third [Algorithm 3 (LAD), Algorithm 3 (Cheb)], where: {data: [Ex-1, Ex-2]}, under: 0.5}
  - {claim: *hybrid, config: table01-draws, of: above the best (%), method: *third, under: 0.5}
  - {claim: "Algorithm 2 ends further from the best with ten predictors than with five.",
     note: "We take both numbers of rows together.",
     section: "5.2", config: table01, check: "lqs_claims:worse_with_ten"}
  - {claim: "Chebyshev starts lead Algorithm 1 to a lower γ than starts about LAD.",
     note: "We leave out Ex-4, where the paper's own table has the reverse.",
     section: "5.2", config: table01, of: gamma, method: Algorithm 1 (Cheb), against: Algorithm 1 (LAD), where: {data: [Ex-1, Ex-2, Ex-3]}, under: 1}
  - {claim: "Algorithm 3 finds a lower γ than the sampling method LQS on all seven examples.",
     section: "5.3, 5.6", config: [table02, table03], of: gamma, method: Algorithm 3, against: LQS, under: 1}
  - {claim: "In the same time, MIO finds a lower γ from Algorithm 3's start than from none.",
     section: "Abstract, 5.3", config: table02, of: gamma, method: MIO (warm), against: MIO (cold), under: 1, only_if: long-search}
  - {claim: "From no start, MIO proves the optimum on the alcohol data.",
     section: "5.4", config: figure01, of: gap (%), method: cold, under: 0.001, exact: true, only_if: long-search, settled: holds}
  - {claim: "On hbk the proof comes sooner from Algorithm 3's start than from least squares.",
     section: "5.4", config: figure02, check: "lqs_claims:warm_start_is_sooner", only_if: long-search}
  - {claim: "In a given time, a smaller box gives a tighter bound.",
     section: "5.5", config: figure03, check: "lqs_claims:tighter_in_a_box", only_if: long-search}
  - {claim: "With a warm start, MIO proves problems of up to 500 rows optimal in under two hours.",
     section: "Abstract, 6", config: figure04, of: gap (%), method: warm, under: 0.001, exact: true, only_if: long-search, settled: holds}
  - {claim: "At 10,000 rows, MIO with a warm start finds a lower γ than the public method LQS.",
     section: "Abstract, 6", config: table03, check: "lqs_claims:large_scale"}
  - {claim: "On the NOx data, Algorithm 3 finds a γ about 2% below LQS's, at all three coverages.",
     note: "We ask for half of that. Both are random, so we take ten draws where the paper has one.",
     section: "5.6", config: nox, of: gamma, method: Algorithm 3, against: LQS, under: 0.99, only_if: never-stopped}
  - {claim: "On the NOx data, MIO improves on Algorithm 3 at all three coverages.",
     section: "5.6", config: nox, check: "lqs_claims:improves_on_nox"}
