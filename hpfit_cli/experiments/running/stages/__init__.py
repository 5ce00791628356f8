"""What a worker does at each stage: load and measure a dataset, fit it, and score the fit."""
