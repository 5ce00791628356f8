source: Sudermann-Merx and Rebennack (2021), section 3.2
notes:
  - The published figures come from Gurobi 9.0 with 600 s a fit, on other hardware.
figures:
  11 datasets, speed-up of LLTA:
    over LTA: {median: 5.33, mean: 699.58}
    over LTS: {median: 80.23, mean: 797.08}
