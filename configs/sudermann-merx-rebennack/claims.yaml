version: 4
paper: Sudermann-Merx and Rebennack (2021)
claims:
  - {claim: "In 118 comparisons, LTS never has a lower tMAE than LTA.",
     note: "As in the paper, an LTS fit to hbk counts even if its search was stopped.",
     section: "3.2", config: literature, check: "llta_claims:lts_never_better"}
  - {claim: "LLTA has a lower tMAE than LTS in 68 of the 118 comparisons.",
     note: "We ask for that very count. A tie may fall either way.",
     section: "3.2", config: literature, check: "llta_claims:lower_as_often"}
  - {claim: "For k < 4, LLTA always has a lower tMAE than LTS.",
     note: "A tie, as of two exact fits, is no exception.",
     section: "3.2", config: literature, check: "llta_claims:always_lower"}
  - {claim: "On most of the eleven datasets, LLTA's tMAE is comparable to LTA's.",
     note: "We allow it 25% more at the median k.",
     section: "3.2, 4", config: literature, check: "llta_claims:comparable"}
  - {claim: "LLTA's nodes grow linearly with k, and those of LTA and LTS exponentially.",
     note: "So few values of k cannot show a curve's form. Up to the most nodes, we ask for a power of k under 1.5 from LLTA and over it from the others, on the median dataset.",
     section: "3.2", config: literature, check: "llta_claims:node_growth"}
  - {claim: "In the median, LLTA solves about 5 times as fast as LTA and 80 times as fast as LTS.",
     note: "One solver runs all three. We ask for half of each factor.",
     section: "Abstract, 3.2", config: literature, check: "llta_claims:speed_ups"}
  - {claim: "On the body and brain weights, LLTA has a lower tMAE than LTS for every k < 25.",
     section: "3.1", config: body-brain, check: "llta_claims:always_lower"}
  - {finding: "LLTA gives up something against the proved optimum of LTA.",
     config: literature, check: "llta_claims:true_loss"}
