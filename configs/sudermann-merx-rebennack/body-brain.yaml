version: 1
title: "Sudermann-Merx and Rebennack's Figures 6 to 8. Body and brain weights"
report: sweep
published: sudermann-merx-rebennack/body-brain
data:
  - bundled: [Animals2]
methods:
  - {method: llta, label: LLTA, options: {start: cold}}
  - {method: mio-lta, label: LTA, options: {start: cold}}
  - {method: mio-lts, label: LTS, options: {start: cold}}
  - {method: exact-lts}
profiles:
  quick: {time_limit: 1}
  workstation: {time_limit: 2}
  paper: {time_limit: 600}
notes:
  - exact-lts has the same optimum as LTS, and proves it where the solver runs out of time.
  - A speed-up is a ratio of mean times over each method's own values of k. The time limit caps it.
