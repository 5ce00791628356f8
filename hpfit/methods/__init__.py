"""The table of methods. The API, the commands, configs and the contract test all read it."""

from hpfit.errors import InputError, suggestion
from hpfit.methods.entry import Method

DEFAULT_METHOD = "cb"

_AFFINE = ("shift", "scale", "regression")

METHODS = {
    method.name: method
    for method in (
        Method(
            "ols",
            "hpfit.methods.least_squares:fit_ols",
            "Ordinary least squares; not robust",
            each_response=True,
            equivariant=_AFFINE,
        ),
        Method(
            "pca",
            "hpfit.methods.least_squares:fit_pca",
            "Least squared distances; not robust",
            equivariant=("shift",),
        ),
        Method(
            "cb",
            "hpfit.methods.cb:fit_cb",
            "Predictor-corrector of Brooks and Chinneck (2023)",
            equivariant=("shift",),
        ),
    )
}

# Names that also fix the task: the method, and whether it is a regression.
ALIASES = {"cbreg": ("cb", True), "cbgen": ("cb", False)}


def find_method(name: str, regression: bool | None = None) -> Method:
    """The entry of that name. Given the task, a name for the other task is refused."""
    key = str(name).lower()
    if key in ALIASES:
        key, for_regression = ALIASES[key]
        if regression not in (None, for_regression):
            needs = "needs a response" if for_regression else "takes no response"
            raise InputError(f"Method '{name}' {needs}. '{key}' does both tasks.")
    if key not in METHODS:
        raise InputError(f"Unknown method '{name}'. {suggestion(key, [*METHODS, *ALIASES])}")
    return METHODS[key]
