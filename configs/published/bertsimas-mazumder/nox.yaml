source: Bertsimas and Mazumder (2014), section 5.6
notes:
  - Published times come from MATLAB and Gurobi on other hardware. They are context only.
figures:
  q = 7279:
    LQS: {above the best (%): 2.8}
    Algorithm 3: {above the best (%): 0.39}
    MIO (warm): {above the best (%): 0}
  q = 6470:
    LQS: {above the best (%): 2.5}
    Algorithm 3: {above the best (%): 0.19}
    MIO (warm): {above the best (%): 0}
  q = 4852:
    LQS: {above the best (%): 1.8}
    Algorithm 3: {above the best (%): 0.14}
    MIO (warm): {above the best (%): 0}
causes:
  - rows: [LQS, Algorithm 3]
    cause: Algorithm 2's fixed step is too coarse for the predictor julday, so Algorithm 3 ends further from the best.
    shown_by: studies/nox-step
