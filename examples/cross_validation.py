"""Cross-validating methods with scikit-learn. It needs the `sklearn` extra."""

import numpy as np
from sklearn.model_selection import GridSearchCV

from hpfit.sklearn import HyperplaneRegressor

random = np.random.default_rng(0)
X = random.normal(size=(300, 4))
y = X @ [1, 2, 3, 4] + random.normal(0, 0.5, 300)
X[::5, 0] += 20  # A fifth of the first predictor's values are wrong.

search = GridSearchCV(
    HyperplaneRegressor(), {"method": ["ols", "lad", "auto"]}, scoring="neg_median_absolute_error"
).fit(X, y)
print("Best method:", search.best_params_["method"])
print("Coefficients:", search.best_estimator_.coef_.round(1))
