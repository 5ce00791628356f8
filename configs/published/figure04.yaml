source: Brooks and Chinneck (2023), Figure 4 and section IX
notes:
  - The paper finds the heuristics lower up to an outlier fraction of about 0.35, and mixed beyond.
figures:
  LTS* of the best heuristic over that of the least γ:
    all: {datasets: 486}
