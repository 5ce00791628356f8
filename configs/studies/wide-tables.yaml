# It needs R's pls, and the `study` and `sklearn` extras.
# The spectra, tissue/300 and genes that are not listed helped to design sparse-lts.
version: 4
title: Prediction error on real wide tables, over that of the best of LassoCV and RidgeCV
methods: [sparse-lts]
metrics: [{metric: "wide_data:squares_over_peers", label: squares}]
summaries: [{summary: "wide_data:error_over_peers", label: error}]
data:
  - &tables
    generator: "wide_data:load"
    label: as they are
    datasets: 1
    folds: 5
    grid:
      name: [
        gasoline/octane, yarn/density, meats/water, meats/fat, meats/protein,
        NCI60/500, NCI60/1500, NCI60/2500, NCI60/3500, NCI60/5000, NCI60/700, NCI60/5500,
        tissue/100, tissue/300, tissue/400, tissue/450, tissue/25, tissue/75, tissue/125, tissue/175
      ]
  - {<<: *tables, label: y raised by 8 sd, spoil: {kind: shifted, share: 0.1}}
