"""Finding a method by its name, and checking what it is asked to do."""

from collections.abc import Iterable, Mapping
from typing import Any

from hpfit.core.arrays import Floats
from hpfit.errors import InputError, suggestion
from hpfit.methods.entry import ANY_SHAPE, Method, Offers
from hpfit.methods.external import installed, option_names
from hpfit.methods.sparse.shapes import is_wide
from hpfit.methods.table import LOCATORS as LOCATORS
from hpfit.methods.table import METHODS as METHODS

DEFAULT_METHOD = "auto"
WIDE_METHOD = "sparse-lts"
DEFAULT_LOCATOR = "ltad"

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
        METHODS[key].require_task(regression is not False)
        return METHODS[key]
    if key not in installed():
        known = [*METHODS, *ALIASES, *installed()]
        raise InputError(f"Unknown method '{name}'. {suggestion(key, known)}")
    return _external(key, installed()[key])


def method_for(method: Method, points: Floats, regression: bool, intercept: bool) -> Method:
    """The method itself, or the one that it turns to for data of this shape."""
    if method.if_wide and regression and is_wide(points, intercept):
        return METHODS[method.if_wide]
    return method


def _external(name: str, path: str) -> Method:
    options = option_names(path)
    return Method(name, path, path, options, least_rows=ANY_SHAPE, solvers=(), external=True)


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
