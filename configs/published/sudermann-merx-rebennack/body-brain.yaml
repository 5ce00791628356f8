source: Sudermann-Merx and Rebennack (2021), section 3.1
notes:
  - The published figures come from Gurobi 9.0 with 600 s a fit, on other hardware.
figures:
  Animals2:
    LLTA: {values of k: 14, most nodes: 151, most time (s): 0.04}
    LTA: {most nodes: 1071225, most time (s): 17}
    LTS: {most nodes: 155572, most time (s): 600}
