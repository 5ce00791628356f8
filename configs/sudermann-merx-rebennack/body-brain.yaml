version: 4
title: "Sudermann-Merx and Rebennack's Figures 6 to 8. Body and brain weights"
report: sweep
data:
  - bundled: [Animals2]
methods:
  - {method: llta, label: LLTA, options: {start: cold}, profiles: {workstation: {time_limit: 20}}}
  - {method: mio-lta, label: LTA, options: {start: cold}, profiles: &thinned {workstation: {sweep_points: 11}}}
  - {method: mio-lts, label: LTS, options: {start: cold}, profiles: *thinned}
  - {method: exact-lta}
  - {method: exact-lts, profiles: {workstation: {time_limit: 60}}}
profiles:
  quick: {time_limit: 1}
  workstation: {time_limit: 2}
  paper: {time_limit: 600}
notes:
  - exact-lta and exact-lts have the same optima as LTA and LTS, and reach them where the solver runs out of time.
  - A speed-up is a ratio of mean times over each method's own values of k. The time limit caps it.
claims_file: claims.yaml
published:
  file: body-brain.csv
  source: Sudermann-Merx and Rebennack (2021), section 3.1
  notes:
    - The published figures come from Gurobi 9.0 with 600 s a fit, on other hardware.
