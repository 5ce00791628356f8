"""Results of a comparison whose every value a test chooses."""

import numpy as np

from hpfit_cli.experiments.store.records import (
    DatasetRecord,
    FitRecord,
    Plan,
    PlannedMethod,
    PlannedMetric,
)
from hpfit_cli.reports.results import GroupResults, MethodResults, Results, Trial

MACHINE = {"processor": "p", "system": "s", "python": "3", "packages": {}}


def simulated(values, settings=None, points=None, seconds=None, **metric):
    """`values` has, by method, an array by dataset, and perhaps by fold and repeat. NaN fails.

    The first method is the baseline.
    """
    arrays = {
        label: np.atleast_3d(np.c_[own] if np.ndim(own) == 1 else own)
        for label, own in values.items()
    }
    count, folds, _ = next(iter(arrays.values())).shape
    datasets = {
        (at, fold): DatasetRecord(
            *(f"{at}/{fold}", f"set{at}", "regression", 20, 3, 15),
            parameters=settings[at] if settings else {},
            **({"fold": fold + 1, "whole": str(at)} if folds > 1 else {}),
        )
        for at, fold in np.ndindex(count, folds)
    }

    def method(label, own):
        point = (points or {}).get(label, {})
        planned = PlannedMethod(
            label=label,
            entry="grid" if point else label,
            point=point,
            uses_truth=[],
            time_limit=1,
            fits=[""] * own.size,
            datasets=count * folds,
        )
        trials = []
        for (at, fold, repeat), value in np.ndenumerate(own):
            fitted = not np.isnan(value)
            fit = FitRecord(
                *(f"{at:04d}{fold}{repeat}", "", label, {}, [], 0, 1, "", MACHINE, ""),
                "fitted" if fitted else "timed_out",
                seconds=(seconds or {}).get(label, 1.0) if fitted else None,
            )
            trials.append(Trial(datasets[at, fold], fit, (value if fitted else None,), repeat + 1))
        return MethodResults(planned, trials)

    methods = [method(label, own) for label, own in arrays.items()]
    plan = Plan(
        name="e",
        title="T",
        report="comparison",
        profile="quick",
        seed=0,
        notes=[],
        published=None,
        groups=[],
        baseline=next(iter(values)),
        metrics=[PlannedMetric(name="m", **metric)],
    )
    return Results(plan, [GroupResults("g", count, list(datasets.values()), methods)])
