version: 4
title: "Sudermann-Merx and Rebennack's Figures 9 to 19. Eleven datasets"
report: sweep
data:
  - label: 11 datasets
    bundled: [coleman, delivery, hbk, heart, kootenay, pension, phosphor, salinity, SiegelsEx, steamUse, wood]
methods:
  - {method: llta, label: LLTA, options: {start: cold}, profiles: {workstation: {time_limit: 20}}}
  - {method: mio-lta, label: LTA, options: {start: cold}, profiles: {workstation: {sweep_points: 14}}}
  # Its limit leaves room for the published speed-up: 80 times LLTA's mean time on hbk.
  - {method: mio-lts, label: LTS, options: {start: cold}, profiles: {workstation: {sweep_points: 14, time_limit: 8}}}
  - {method: exact-lta, profiles: {workstation: {time_limit: 60}}}
  - {method: exact-lts, profiles: {workstation: {time_limit: 5}}}
profiles:
  quick: {time_limit: 1}
  workstation: {time_limit: 2}
  paper: {time_limit: 600}
notes:
  - exact-lta and exact-lts have the same optima as LTA and LTS, and reach them where the solver runs out of time.
  - A speed-up is a ratio of mean times over each method's own values of k. The time limit caps it.
  - At the workstation profile LTA and LTS get 14 values of k, which on every dataset but hbk is all of them.
claims_file: claims.yaml
published:
  file: literature.csv
  source: Sudermann-Merx and Rebennack (2021), section 3.2
  notes:
    - The published figures come from Gurobi 9.0 with 600 s a fit, on other hardware.
