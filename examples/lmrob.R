# An R method: robustbase's MM-estimator. A config names it as {r: lmrob.R}.
library(robustbase)

fit <- function(X, y, setting = NULL) {
  control <- if (is.null(setting)) lmrob.control() else lmrob.control(setting)
  model <- lmrob(y ~ X, control = control)
  beta <- replace(coef(model), is.na(coef(model)), 0)
  list(
    coef = beta[-1],
    intercept = beta[1],
    outliers = abs(residuals(model)) > 2.5 * model$scale,
    details = list(scale = model$scale, converged = model$converged)
  )
}
