# Fits lmrob to each problem in a file of doubles: its rows and columns, then its points by rows.
# Prints the intercept and slopes of each, or NaN where lmrob stops with an error.
arguments <- commandArgs(trailingOnly = TRUE)
source <- file(arguments[1], "rb")
setting <- if (arguments[2] == "default") NULL else arguments[2]
while (length(shape <- readBin(source, "double", 2))) {
  points <- matrix(readBin(source, "double", prod(shape)), shape[1], byrow = TRUE)
  x <- points[, -shape[2], drop = FALSE]
  y <- points[, shape[2]]
  set.seed(0)
  control <- if (is.null(setting)) robustbase::lmrob.control() else robustbase::lmrob.control(setting)
  beta <- tryCatch(
    {
      capture.output(fit <- suppressWarnings(robustbase::lmrob(y ~ x, control = control)))
      replace(coef(fit), is.na(coef(fit)), 0)
    },
    error = function(error) rep(NaN, shape[2])
  )
  cat(sprintf("%.17g", beta), "\n")
}
