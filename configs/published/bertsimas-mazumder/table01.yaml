source: Bertsimas and Mazumder (2014), Table 1
notes:
  - Published times come from MATLAB on other hardware. They are context, not a comparison.
figures:
  Ex-1:
    Algorithm 1 (LAD): {above the best (%): 49.399, time (s): 24.05}
    Algorithm 1 (Cheb): {above the best (%): 0.0, time (s): 83.44}
    Algorithm 2 (LAD): {above the best (%): 0.233, time (s): 3.29}
    Algorithm 2 (Cheb): {above the best (%): 0.240, time (s): 83.06}
    Algorithm 3 (LAD): {above the best (%): 0.0, time (s): 36.13}
    Algorithm 3 (Cheb): {above the best (%): 0.0, time (s): 118.43}
  Ex-2:
    Algorithm 1 (LAD): {above the best (%): 43.705, time (s): 54.39}
    Algorithm 1 (Cheb): {above the best (%): 5.236, time (s): 133.79}
    Algorithm 2 (LAD): {above the best (%): 1.438, time (s): 3.22}
    Algorithm 2 (Cheb): {above the best (%): 1.481, time (s): 73.14}
    Algorithm 3 (LAD): {above the best (%): 0.0, time (s): 51.89}
    Algorithm 3 (Cheb): {above the best (%): 0.0, time (s): 125.55}
  Ex-3:
    Algorithm 1 (LAD): {above the best (%): 2.897, time (s): 83.01}
    Algorithm 1 (Cheb): {above the best (%): 0.0, time (s): 158.41}
    Algorithm 2 (LAD): {above the best (%): 0.249, time (s): 3.75}
    Algorithm 2 (Cheb): {above the best (%): 0.274, time (s): 62.36}
    Algorithm 3 (LAD): {above the best (%): 0.0, time (s): 120.90}
    Algorithm 3 (Cheb): {above the best (%): 0.0, time (s): 179.34}
  Ex-4:
    Algorithm 1 (LAD): {above the best (%): 8.353, time (s): 192.02}
    Algorithm 1 (Cheb): {above the best (%): 11.926, time (s): 240.99}
    Algorithm 2 (LAD): {above the best (%): 1.158, time (s): 3.76}
    Algorithm 2 (Cheb): {above the best (%): 1.083, time (s): 71.45}
    Algorithm 3 (LAD): {above the best (%): 0.0, time (s): 155.36}
    Algorithm 3 (Cheb): {above the best (%): 0.0, time (s): 225.09}
causes:
  - panels: [Ex-3]
    cause: Ex-3 has two minima, and the variants end in different ones.
    shown_by: studies/two-minima
