"""A function, an estimator, an R script or a command, as a method."""
