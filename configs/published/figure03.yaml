source: Brooks and Chinneck (2023), Table XIV
notes:
  - Published times come from MATLAB and R on other hardware. They are context, not a comparison.
figures:
  clustered:
    CBgen: {time (s): 3.59, sd (s): 4.43}
