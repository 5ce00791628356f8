"""Wild and missing cells among the predictors of a regression."""
