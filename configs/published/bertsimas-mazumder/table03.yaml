source: Bertsimas and Mazumder (2014), Table 3
notes:
  - Published times come from MATLAB and Gurobi on other hardware. They are context only.
figures:
  Ex-5:
    LQS: {above the best (%): 65.125, time (s): 0.30}
    Algorithm 3: {above the best (%): 0.0, time (s): 13.75}
    MIO (cold): {above the best (%): 273.543, time (s): 200}
    MIO (warm): {above the best (%): 0.0, time (s): 100}
  Ex-6:
    LQS: {above the best (%): 52.092, time (s): 0.69}
    Algorithm 3: {above the best (%): 0.0, time (s): 205.76}
    MIO (cold): {above the best (%): 232.531, time (s): 902}
    MIO (warm): {above the best (%): 0.0, time (s): 450.35}
  Ex-7:
    LQS: {above the best (%): 146.581, time (s): 1.80}
    Algorithm 3: {above the best (%): 0.0, time (s): 545.88}
    MIO (cold): {above the best (%): 417.591, time (s): 1100}
    MIO (warm): {above the best (%): 0.0, time (s): 550}
