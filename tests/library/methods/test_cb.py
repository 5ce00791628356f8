import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hpfit
from hpfit.methods.cb.changepoints import abrupt_changes


def plain_cb(points, regression):
    """The paper's steps in plain NumPy: each stage's errors and dropped rows."""
    rows, columns = points.shape

    def errors_after_fitting(kept):
        if regression:
            design = np.column_stack([np.ones(rows), points[:, :-1]])
            return np.abs(
                points[:, -1] - design @ np.linalg.lstsq(design[kept], points[kept, -1])[0]
            )
        centred = points - points[kept].mean(axis=0)
        return np.abs(centred @ np.linalg.svd(centred[kept])[2][-1])

    centred = points - points.mean(axis=0)
    axes = np.hstack([points, centred @ np.linalg.svd(centred)[2].T])
    deviations = np.abs(axes - np.median(axes, axis=0))
    scores = (deviations / (np.median(deviations, axis=0) + 1)).max(axis=1)
    start = int(np.ceil(rows / 2)) if rows / columns >= 2 else columns + 1
    position = min(
        (c + 1 for c in abrupt_changes(np.sort(scores)) if c + 1 >= start), default=start
    )
    far = scores >= np.sort(scores)[position - 1]
    predictor = errors_after_fitting(~far)
    excess = np.abs(predictor - np.median(predictor))
    off = excess > 3 * 1.4826 * np.median(excess)
    errors = [errors_after_fitting(np.ones(rows, bool)), predictor, errors_after_fitting(~off)]
    return errors, far, off


def contaminated(seed, rows, columns):
    random = np.random.default_rng(seed)
    points = random.normal(0, 20, (rows, columns))
    points[:, -1] = points[:, :-1].sum(axis=1) + random.normal(size=rows)
    points[: rows // 5, 0] += 500
    return points


def fit_cb(points, regression, **options):
    arguments = (points[:, :-1], points[:, -1]) if regression else (points,)
    return hpfit.fit(*arguments, method="cb", **options)


@given(st.integers(0, 10**6), st.integers(2, 7), st.integers(20, 150), st.booleans())
def test_equals_a_plain_implementation(seed, columns, rows, regression):
    points = contaminated(seed, rows, columns)
    errors, far, off = plain_cb(points, regression)
    fit = fit_cb(points, regression)
    stages = fit.details["stages"]
    assert stages[1]["dropped"].tolist() == far.tolist()
    assert stages[2]["dropped"].tolist() == off.tolist()

    close = np.percentile(errors[0], 16, method="hazen")
    counts = [int((each <= close).sum()) for each in errors]
    assert [stage["abm"] for stage in stages] == counts
    best = 2 - int(np.argmax(counts[::-1]))
    normal = np.append(fit.coef, -1) if regression else fit.coef
    np.testing.assert_allclose(np.abs(fit.intercept + points @ normal), errors[best], atol=1e-6)
    assert (fit.objective, fit.details["chosen"]) == (counts[best], stages[best]["name"])


@pytest.mark.parametrize("regression", [True, False])
def test_with_few_rows_the_search_starts_past_n(regression):
    points = contaminated(0, 30, 20)
    _, far, _ = plain_cb(points, regression)
    stages = fit_cb(points, regression).details["stages"]
    assert stages[1]["dropped"].tolist() == far.tolist()
    assert all((~stage["dropped"]).sum() >= 20 for stage in stages)


@pytest.mark.parametrize("regression", [True, False])
@pytest.mark.parametrize("columns", [3, 200])
def test_rounding_flags_no_row_of_an_exact_fit(regression, columns):
    random = np.random.default_rng(0)
    points = random.normal(0, 20, (5 * columns + 50, columns))
    points[:, -1] = 0.3 + points[:, :-1] @ random.normal(size=columns - 1)
    assert not fit_cb(points, regression).outliers.any()
    points[:7, -1] += 1e4
    assert np.flatnonzero(fit_cb(points, regression).outliers).tolist() == list(range(7))


def test_tied_scores_leave_enough_rows():
    corners = np.array([[1.0, 1], [1, -1], [-1, 1], [-1, -1]] * 3)
    assert (~fit_cb(corners, True).details["stages"][1]["dropped"]).sum() == 2


@pytest.mark.parametrize("code", [999_999_999, 1e18])
def test_a_missing_value_code_is_just_an_outlier(code):
    points = contaminated(0, 300, 4)[60:]
    points[:12, 1] = code
    fit = fit_cb(points, True)
    np.testing.assert_allclose(fit.coef, 1, atol=0.02)
    assert fit.outliers[:12].all()


def test_at_the_deadline_the_first_stage_is_returned():
    points = contaminated(0, 100, 3)
    fit = fit_cb(points, True, time_limit=1e-9)
    assert (fit.status, fit.details["chosen"]) == ("time_limit", "initial")
    np.testing.assert_allclose(
        fit.coef, hpfit.fit(points[:, :-1], points[:, -1], method="ols").coef
    )
