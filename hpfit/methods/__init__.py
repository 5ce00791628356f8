"""The table of methods. The API, the commands, configs and the contract test all read it."""

from collections.abc import Iterable, Mapping
from typing import Any

from hpfit.errors import InputError, suggestion
from hpfit.methods.auto import constants as auto
from hpfit.methods.entry import Method, Offers
from hpfit.methods.external import installed, option_names

DEFAULT_METHOD = "auto"
DEFAULT_LOCATOR = "ltad"

_AFFINE = ("shift", "scale", "regression")
_LEAST_CHI_SQUARE = "hpfit.methods.stated.classical:fit_least_chi_square"
_RESTARTED = ("coverage", "start", "n_starts")
_MIO = ("coverage", "solver", "start")
_QUANTILE_MIO = (*_MIO, "first_solution", "constraints", "box")

METHODS = {
    method.name: method
    for method in (
        Method(
            "auto",
            "hpfit.methods.auto.method:fit_auto",
            "Many starts, reweighted; needs no outlier share",
            runs_uncompiled=True,
            offers=Offers(efficient=True, rejection_level=auto.LEVEL, majority=True),
            weighted=True,
            with_errors="hpfit.methods.stated.robust:fit_robust_chi_square",
            ours=True,
            equivariant=("shift", "scale"),
        ),
        Method(
            "dominant",
            "hpfit.methods.dominant.method:fit_dominant",
            "The best-supported hyperplane, even of a minority",
            options=("threshold", "normal", "max_angle", "n_starts"),
            ours=True,
            equivariant=("shift", "scale"),
        ),
        Method(
            "dpcp",
            "hpfit.methods.dominant.dpcp:fit_dpcp",
            "Dual principal component pursuit, for many columns",
            ours=True,
            equivariant=("shift", "scale"),
        ),
        Method(
            "ols",
            "hpfit.methods.least_squares:fit_ols",
            "Ordinary least squares; not robust",
            runs_uncompiled=True,
            offers=Offers(least_squares="regression"),
            with_errors=_LEAST_CHI_SQUARE,
            weighted=True,
            each_response=True,
            equivariant=_AFFINE,
        ),
        Method(
            "pca",
            "hpfit.methods.least_squares:fit_pca",
            "Least squared distances; not robust",
            runs_uncompiled=True,
            offers=Offers(least_squares="general"),
            with_errors=_LEAST_CHI_SQUARE,
            equivariant=("shift",),
        ),
        Method(
            "passing-bablok",
            "hpfit.methods.passing_bablok:fit_passing_bablok",
            "Median slope of pairs, to compare two assays",
            offers=Offers(efficient=True, ranks=True),
            columns=2,
            ours=True,
            equivariant=("shift",),
        ),
        Method(
            "cb",
            "hpfit.methods.cb.method:fit_cb",
            "Predictor-corrector of Brooks and Chinneck (2023)",
            runs_uncompiled=True,
            equivariant=("shift",),
        ),
        Method(
            "cbq",
            "hpfit.methods.quantile.cbq:fit_cbq",
            "Least quantile error by Chebyshev refits from cb",
            options=("coverage", "start"),
            equivariant=("shift",),
        ),
        Method(
            "lad",
            "hpfit.methods.lad:fit_lad",
            "Least absolute deviations; not robust to leverage",
            weighted=True,
            each_response=True,
            equivariant=_AFFINE,
        ),
        Method(
            "fast-lts",
            "hpfit.methods.concentration.fast_lts:fit_fast_lts",
            "Least trimmed squares by concentration steps",
            weighted=True,
            threaded=True,
            options=("coverage", "n_starts", "reweight"),
            each_response=True,
            equivariant=_AFFINE,
        ),
        Method(
            "fast-s",
            "hpfit.methods.concentration.fast_s:fit_fast_s",
            "S-estimator with the bisquare loss",
            weighted=True,
            threaded=True,
            options=("n_starts", "breakdown"),
            each_response=True,
            equivariant=_AFFINE,
        ),
        Method(
            "mm",
            "hpfit.methods.concentration.mm:fit_mm",
            "MM-estimator with the bisquare loss (Yohai 1987)",
            threaded=True,
            weighted=True,
            options=("efficiency", "n_starts"),
            each_response=True,
            equivariant=_AFFINE,
        ),
        Method(
            "fast-rcs",
            "hpfit.methods.fast_rcs.method:fit_fast_rcs",
            "Residual congruent subset; resists tight clusters",
            threaded=True,
            options=("coverage", "alpha", "n_starts", "cutoff"),
            each_response=True,
            equivariant=_AFFINE,
        ),
        Method(
            "lts-sampled",
            "hpfit.methods.sampled.method:fit_lts_sampled",
            "Least trimmed squares over fits through p rows",
            options=("coverage", "n_starts"),
            each_response=True,
            equivariant=_AFFINE,
        ),
        Method(
            "lqs-sampled",
            "hpfit.methods.sampled.method:fit_lqs_sampled",
            "Least quantile error over fits through p rows",
            options=("coverage", "n_starts"),
            each_response=True,
            equivariant=_AFFINE,
        ),
        Method(
            "mbareg",
            "hpfit.methods.olive.method:fit_mbareg",
            "Best OLS fit to a ball of rows (Olive 2017)",
            each_response=True,
            equivariant=("shift", "regression"),
        ),
        Method(
            "bb",
            "hpfit.methods.olive.method:fit_bb",
            "Concentration from the middle responses (Olive 2017)",
            each_response=True,
            equivariant=("shift", "scale"),
        ),
        Method(
            "hbreg",
            "hpfit.methods.olive.method:fit_hbreg",
            "Best of ols, mbareg and bb (Olive 2017)",
            each_response=True,
            equivariant=("shift",),
        ),
        Method(
            "alg1-bm",
            "hpfit.methods.quantile.bertsimas_mazumder:fit_alg1",
            "Least quantile error by sequential LPs",
            options=_RESTARTED,
            strategies=("chebyshev",),
        ),
        Method(
            "alg2-bm",
            "hpfit.methods.quantile.bertsimas_mazumder:fit_alg2",
            "Least quantile error by subgradient steps",
            options=(*_RESTARTED, "standardise"),
            strategies=("chebyshev",),
        ),
        Method(
            "alg3-bm",
            "hpfit.methods.quantile.bertsimas_mazumder:fit_alg3",
            "alg2-bm, then alg1-bm",
            options=(*_RESTARTED, "large_scale", "standardise"),
            strategies=("chebyshev",),
        ),
        Method(
            "mio-cb",
            "hpfit.methods.mio.quantile:fit_mio_cb",
            "Least quantile error, exactly (Brooks and Chinneck)",
            options=_QUANTILE_MIO,
            strategies=("cold",),
            equivariant=_AFFINE,
        ),
        Method(
            "mio-bm",
            "hpfit.methods.mio.quantile:fit_mio_bm",
            "Least quantile error, exactly (Bertsimas and Mazumder)",
            options=_QUANTILE_MIO,
            strategies=("cold",),
            equivariant=_AFFINE,
        ),
        Method(
            "mio-lts",
            "hpfit.methods.mio.trimmed:fit_mio_lts",
            "Least trimmed squares, exactly",
            options=_MIO,
            each_response=True,
            strategies=("cold",),
            equivariant=_AFFINE,
        ),
        Method(
            "mio-lta",
            "hpfit.methods.mio.trimmed:fit_mio_lta",
            "Least trimmed absolute deviations, exactly",
            options=_MIO,
            each_response=True,
            strategies=("cold",),
            equivariant=_AFFINE,
        ),
        Method(
            "llta",
            "hpfit.methods.mio.trimmed:fit_llta",
            "mio-lta that trims only leverage rows",
            options=(*_MIO, "leverage_tolerance"),
            each_response=True,
            strategies=("cold",),
            equivariant=_AFFINE,
        ),
        Method(
            "exact-lqs",
            "hpfit.methods.exact.lqs:fit_exact_lqs",
            "Least quantile error, proved without a solver",
            threaded=True,
            options=("coverage", "start"),
            searches=True,
            ours=True,
            equivariant=_AFFINE,
        ),
        Method(
            "exact-lts",
            "hpfit.methods.exact.lts:fit_exact_lts",
            "Least trimmed squares, proved without a solver",
            weighted=True,
            threaded=True,
            options=("coverage", "start"),
            each_response=True,
            searches=True,
            ours=True,
            equivariant=_AFFINE,
        ),
    )
}

LOCATORS = {
    method.name: method
    for method in (
        Method(
            "ltad",
            "hpfit.methods.location.trimmed:locate_ltad",
            "Least trimmed L1 distances",
            options=("coverage", "n_starts"),
            locates=True,
            equivariant=("shift",),
        ),
        Method(
            "lted",
            "hpfit.methods.location.trimmed:locate_lted",
            "Least trimmed Euclidean distances",
            offers=Offers(norm=2),
            options=("coverage", "n_starts"),
            locates=True,
            equivariant=("shift",),
        ),
        Method(
            "lp-ltad",
            "hpfit.methods.location.lp_ltad:locate_lp_ltad",
            "ltad by linear programs; drawn towards the origin",
            offers=Offers(caution="lp-ltad is drawn towards the origin of the data. ltad is not."),
            options=("coverage", "solver"),
            locates=True,
            solvers=("highs", "subgradient"),
        ),
        Method(
            "l1-type",
            "hpfit.methods.location.l1_type:locate_l1_type",
            "Least Mahalanobis distances; trims nothing",
            locates=True,
            equivariant=("shift", "scale"),
        ),
    )
}

# Names that also fix the task: the method, and whether it is a regression.
ALIASES = {"cbreg": ("cb", True), "cbgen": ("cb", False)}


def find_method(name: str, regression: bool | None = None) -> Method:
    """The entry of that name. Given the task, a name for the other task is refused."""
    key = str(name).lower()
    if ":" in key:
        return _external(name, name)
    if key in ALIASES:
        key, for_regression = ALIASES[key]
        if regression not in (None, for_regression):
            needs = "needs a response" if for_regression else "takes no response"
            raise InputError(f"Method '{name}' {needs}. '{key}' does both tasks.")
    if key in LOCATORS:
        raise InputError(f"'{name}' finds a centre, not a hyperplane: use `hpfit locate`.")
    if key in METHODS:
        return METHODS[key]
    if key not in installed():
        known = [*METHODS, *ALIASES, *installed()]
        raise InputError(f"Unknown method '{name}'. {suggestion(key, known)}")
    return _external(key, installed()[key])


def _external(name: str, path: str) -> Method:
    return Method(name, path, path, option_names(path), solvers=(), external=True)


def find_locator(name: str) -> Method:
    key = str(name).lower()
    if key not in LOCATORS:
        raise InputError(f"Unknown location method '{name}'. {suggestion(key, LOCATORS)}")
    return LOCATORS[key]


def find_any(name: str, regression: bool | None = None) -> Method:
    """A method of either table."""
    return LOCATORS.get(str(name).lower()) or find_method(name, regression)


def offers_of(name: str) -> Offers:
    """For the name that a result carries. That of a user's method is not imported for this."""
    method = METHODS.get(name) or LOCATORS.get(name)
    return method.offers if method else Offers()


def start_method(method: Method, options: Mapping[str, Any], regression: bool) -> Method | None:
    """The entry that the `start` option names, if it names one."""
    start = options.get("start")
    if not isinstance(start, str) or start in method.strategies or method.external:
        if options.get("start_options"):
            raise InputError("start_options needs a start that is a method's name.")
        return None
    if (
        start.lower() not in (*METHODS, *ALIASES)
        and ":" not in start
        and start.lower() not in installed()
    ):
        raise InputError(
            f"Unknown start '{start}'. {suggestion(start, [*METHODS, *method.strategies])}"
        )
    return find_method(start, regression)


def method_chain(method: Method, options: Mapping[str, Any], regression: bool) -> list[Method]:
    """A method, then its named start, then that one's, and so on."""
    starter = start_method(method, options, regression)
    if starter is None:
        return [method]
    return [method, *method_chain(starter, options.get("start_options") or {}, regression)]


def require_with_errors(method: Method, options: Iterable[str] = ()) -> str:
    """The function that takes stated errors, and no options of its own."""
    if method.with_errors is None:
        names = ", ".join(name for name, each in METHODS.items() if each.with_errors)
        raise InputError(f"Method '{method.name}' takes no stated errors. These do: {names}.")
    for name in options:
        raise InputError(f"With stated errors, method '{method.name}' has no option '{name}'.")
    return method.with_errors


def require_weighted(method: Method, regression: bool) -> None:
    if not regression:
        raise InputError("Weights are for a regression. A general fit takes none.")
    if not method.weighted:
        names = ", ".join(name for name, each in METHODS.items() if each.weighted)
        raise InputError(f"Method '{method.name}' takes no weights. These do: {names}.")
