# robustbase's MM-estimator, at its default or at a named setting such as "KS2014".
fit <- function(X, y, setting = NULL) {
  control <- if (is.null(setting)) robustbase::lmrob.control() else robustbase::lmrob.control(setting)
  utils::capture.output(beta <- coef(robustbase::lmrob(y ~ X, control = control)))
  beta[is.na(beta)] <- 0 # A column that the others determine.
  list(coef = beta[-1], intercept = beta[1])
}
