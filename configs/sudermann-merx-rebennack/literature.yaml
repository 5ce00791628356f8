version: 1
title: "Sudermann-Merx and Rebennack's Figures 9 to 19. Eleven datasets"
report: sweep
published: sudermann-merx-rebennack/literature
data:
  - label: 11 datasets
    bundled: [coleman, delivery, hbk, heart, kootenay, pension, phosphor, salinity, SiegelsEx, steamUse, wood]
methods:
  - {method: llta, label: LLTA, options: {start: cold}, profiles: {workstation: {time_limit: 20}}}
  - {method: mio-lta, label: LTA, options: {start: cold}}
  - {method: mio-lts, label: LTS, options: {start: cold}}
  - {method: exact-lts, profiles: {workstation: {time_limit: 5}}}
profiles:
  quick: {time_limit: 1}
  workstation: {time_limit: 2}
  paper: {time_limit: 600}
notes:
  - exact-lts has the same optimum as LTS, and proves it where the solver runs out of time.
  - A speed-up is a ratio of mean times over each method's own values of k. The time limit caps it.
