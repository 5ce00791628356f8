source: Bertsimas and Mazumder (2014), Table 2
notes:
  - Published times come from MATLAB and Gurobi on other hardware. They are context only.
figures:
  Ex-1:
    LQS: {above the best (%): 24.163, time (s): 0.02}
    Algorithm 3: {above the best (%): 0.0, time (s): 36.13}
    MIO (cold): {above the best (%): 60.880, time (s): 71.46}
    MIO (warm): {above the best (%): 0.0, time (s): 35.32}
  Ex-2:
    LQS: {above the best (%): 105.387, time (s): 0.05}
    Algorithm 3: {above the best (%): 0.263, time (s): 51.89}
    MIO (cold): {above the best (%): 56.0141, time (s): 193.00}
    MIO (warm): {above the best (%): 0.0, time (s): 141.10}
  Ex-3:
    LQS: {above the best (%): 9.677, time (s): 0.05}
    Algorithm 3: {above the best (%): 0.618, time (s): 120.90}
    MIO (cold): {above the best (%): 11.325, time (s): 280.66}
    MIO (warm): {above the best (%): 0.127, time (s): 159.76}
  Ex-4:
    LQS: {above the best (%): 29.756, time (s): 0.08}
    Algorithm 3: {above the best (%): 0.341, time (s): 155.36}
    MIO (cold): {above the best (%): 27.239, time (s): 330.88}
    MIO (warm): {above the best (%): 0.0, time (s): 175.52}
