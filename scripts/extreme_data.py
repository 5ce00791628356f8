"""A seeded property test of every method on extreme data, with Numba's bounds checks on.

    python -m scripts.extreme_data 10000          # the first 10,000 cases
    python -m scripts.extreme_data 1 --first 417  # one of them again, with its traceback

A case passes if it is refused with an InputError, or gives finite numbers and answers its
questions. Any other error fails it, and so does any warning of Python's or NumPy's.
"""

import argparse
import faulthandler
import logging
import os
import sys
import traceback
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import hpfit
from hpfit.core.arrays import Floats
from hpfit.methods import LOCATORS, METHODS

# Numba's cache does not tell checked kernels from others, so they have a folder of their own.
CACHE = Path(__file__).parent / "__pycache__" / "bounds-checked"
# Powers of ten, about the ends of what hpfit takes and of what squares and doubles can hold.
POWERS = (-323, -310, -200, -155, -139, -120, -80, -60, -30, -16, 16, 30, 60, 80, 120, 138, 300)
HUNG_SECONDS = 300
STATED = [name for name, method in METHODS.items() if method.with_errors]
# Each takes its turn: a method, and whether its data have stated errors.
TURNS = [(name, False) for name in (*METHODS, *LOCATORS, "segment")] + [(n, True) for n in STATED]


class Case(NamedTuple):
    method: str
    X: Floats
    y: Floats | None
    options: dict[str, Any]


def extreme(random: np.random.Generator) -> float:
    return float(10.0 ** random.choice(POWERS))


def spoil(points: Floats, random: np.random.Generator) -> None:
    """One extreme change, to all cells, a column, some rows, a part of a column, or one cell."""
    rows, columns = points.shape
    some, column = random.random(rows) < random.choice([0.1, 0.45, 0.7]), random.integers(columns)
    places: list[Any] = [..., (..., column), some, (some, column), (random.integers(rows), column)]
    place = places[random.integers(len(places))]
    match random.integers(10):
        case 0 | 1 | 2:
            points[place] *= extreme(random)
        case 3:
            points[place] = random.choice([0.0, 1.0, 0.1, 5e-324, extreme(random)])
        case 4:
            points[place] += extreme(random)
        case 5:
            points[place] *= extreme(random) ** random.random(points[place].shape)
        case 6:
            points[place] = np.round(points[place])
        case 7:
            points[:, column] = points[:, random.integers(columns)] * random.choice([1, 1, -3])
        case 8:
            points[some] = points[0]
        case 9:
            points[place] = 1 + np.sign(points[place]) * np.finfo(float).eps


def precisions(shape: tuple[int, ...], usual: Any, random: np.random.Generator) -> Floats:
    """Errors or weights: of the usual size or of any, and perhaps spoiled as data are."""
    values = random.uniform(0.5, 2, shape) * (usual if random.random() < 0.7 else 1.0)
    if random.random() < 0.5:
        spoil(values.reshape(len(values), -1), random)
    return np.abs(values)


def drawn(number: int) -> Case:
    random = np.random.default_rng(number)
    name, stated = TURNS[number % len(TURNS)]
    method = METHODS.get(name) or LOCATORS.get(name) or METHODS["dominant"]
    columns = method.columns or int(random.integers(2 - method.locates, 5))
    # The proofs of more rows would take most of the time.
    spare = [-1, 0, 1, 2, 3, 5] if method.uses_solver else [-1, 0, 1, 2, 4, 9, 16, 16]
    spare += [] if method.proves else [30, 60, 700 if random.random() < 0.2 else 30]
    points = random.normal(size=(max(columns + random.choice(spare), 1), columns))
    noise = random.choice([0, 0.1, 0.1])
    points[:, -1] = 1 + 2 * points[:, :-1].sum(axis=1) + noise * points[:, -1]
    for _ in range(random.choice([1, 1, 2, 3])):
        spoil(points, random)

    regression = name in METHODS and random.random() < 0.6
    X, y = (points[:, :-1], points[:, -1]) if regression else (points, None)
    options: dict[str, Any] = {"seed": number}
    if not method.locates and random.random() < 0.2:
        options["fit_intercept"] = False
    if "n_starts" in method.options:
        options["n_starts"] = int(random.choice([1, 5, 20]))
    if "coverage" in method.options and random.random() < 0.3:
        options["coverage"] = int(random.integers(1, len(points) + 1))
    for option, value in {"reweight": True, "cutoff": 0.7, "threshold": extreme(random)}.items():
        if option in method.options and random.random() < 0.2:
            options[option] = value
    if method.uses_solver:
        options |= {"solver": "scip", "time_limit": 2}
    if stated:
        errors = precisions(points.shape, 0.1 * np.median(np.abs(points), axis=0), random)
        options["excess"] = str(random.choice(["scatter", "factor", "none"]))
        options["y_errors"] = errors[:, -1] if regression else None
        options["x_errors"] = errors[:, : X.shape[1]] if y is None or random.integers(3) else None
    elif method.weighted and regression and random.random() < 0.3:
        options["weights"] = precisions((len(points),), 1.0, random)
    return Case(name, X, y, options)


def check(case: Case) -> None:
    name, X, y, options = case
    if name in LOCATORS:
        found = hpfit.locate(X, method=name, **options)
        assert np.isfinite([*found.center, found.objective]).all(), found
        assert found.outliers.shape == (len(X),)
    elif name == "segment":
        for plane in hpfit.segment(X, **options):
            check_fit(plane, case)
    else:
        check_fit(hpfit.fit(X, y, method=name, **options), case)


def check_fit(fit: hpfit.Fit, case: Case) -> None:
    assert np.isfinite([*fit.coef, fit.intercept, fit.objective]).all(), fit
    assert (fit.coef.shape, fit.outliers.shape) == (case.X.shape[1:], case.X.shape[:1])
    assert case.y is not None or np.isclose(np.linalg.norm(fit.coef), 1), fit
    questions: list[Callable[[], Any]] = [lambda: str(fit.summary(verbose=True)), fit.intervals]
    questions.append(partial(fit.distances if case.y is None else fit.predict_interval, case.X))
    for question in questions:
        with suppress(hpfit.InputError):
            question()


def outcome(number: int, verbose: bool) -> str:
    with np.errstate(all="ignore"):
        case = drawn(number)
    try:
        with warnings.catch_warnings(action="error"):
            check(case)
    except Exception as error:
        # The algebraic methods cannot give a hyperplane through the origin, and say so.
        if isinstance(error, hpfit.InputError) or "β = 0, which is no hyperplane" in str(error):
            return "refused"
        frames = traceback.extract_tb(error.__traceback__)
        last = next(each for each in frames[::-1] if "site-packages" not in each.filename)
        print(f"{number} {case.method}: {Path(last.filename).name}:{last.lineno} {error!r:.120}")
        if verbose:
            print(case, traceback.format_exc(), sep="\n")
        return "failed"
    return "fitted"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=int)
    parser.add_argument("--first", type=int, default=0)
    arguments = parser.parse_args()
    assert "numba" not in sys.modules, "Numba reads its settings when it is imported."
    os.environ["NUMBA_BOUNDSCHECK"] = "1"
    os.environ["NUMBA_CACHE_DIR"] = str(CACHE)
    from hpfit.core import first_use

    first_use.PATIENCE_SECONDS = 0  # No kernel runs as plain Python.
    logging.disable()
    faulthandler.enable()
    counts: Counter[str] = Counter()
    for number in range(arguments.first, arguments.first + arguments.cases):
        faulthandler.dump_traceback_later(HUNG_SECONDS, exit=True)
        counts[outcome(number, arguments.cases == 1)] += 1
    print(", ".join(f"{counts[name]} {name}" for name in ("fitted", "refused", "failed")))
    sys.exit(counts["failed"] > 0)


if __name__ == "__main__":
    main()
