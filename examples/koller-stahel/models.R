fit <- function(X, y, fit_intercept, robust = TRUE, setting = NULL) {
  stopifnot(!fit_intercept)
  # The authors allow this many steps, and leave out a draw that still does not converge.
  control <- do.call(robustbase::lmrob.control, c(setting = setting, list(max.it = 500, k.max = 2000)))
  model <- if (robust) robustbase::lmrob(y ~ X - 1, control = control) else lm(y ~ X - 1)
  if (isFALSE(model$converged)) stop("lmrob did not converge")
  se <- sqrt(vcov(model)[1, 1])
  if (!isTRUE(se > 0)) stop("there is no standard error")
  list(coef = coef(model), intercept = 0, details = list(sigma = sigma(model), se = se))
}
