"""Results of a comparison whose every value a test chooses."""

import numpy as np

from hpfit_cli.experiments.store.columns import columns_of
from hpfit_cli.experiments.store.fit_table import fit_table
from hpfit_cli.experiments.store.records import DatasetRecord, FitRecord, Plan, PlannedMetric
from hpfit_cli.experiments.store.scored_fits import ExperimentFits, GroupFits, ScoredFit
from hpfit_cli.reports.building import build
from hpfit_cli.reports.study import Study

MACHINE = {"processor": "p", "system": "s", "python": "3", "packages": {}}


def stored(values, settings=None, points=None, seconds=None, plan=None, **metric):
    """`values` has, by method, an array by dataset, and perhaps by fold and repeat. NaN fails.

    The first method is the baseline. `plan` has further fields of the plan.
    """
    arrays = {k: np.atleast_3d(np.c_[v] if np.ndim(v) == 1 else v) for k, v in values.items()}
    count, folds, _ = max(own.shape for own in arrays.values())
    datasets = {
        f"{at}/{fold}": DatasetRecord(
            *(f"{at}/{fold}", f"set{at}", "regression", 20 + at // 50, 3, 15),
            parameters=settings[at] if settings else {},
            **({"fold": fold + 1, "whole": str(at)} if folds > 1 else {}),
        )
        for at, fold in np.ndindex(count, folds)
    }

    def fits(label, own):
        for place, ((at, fold, repeat), value) in enumerate(np.ndenumerate(own)):
            fitted = not np.isnan(value)
            fit = FitRecord(
                *(f"{at:04d}{fold}{repeat}", f"{at}/{fold}", label, {}, [], 0, 1, "", MACHINE, ""),
                "fitted" if fitted else "timed_out",
                seconds=(seconds or {}).get(label, 1.0) if fitted else None,
            )
            yield ScoredFit(place, fit, (float(value) if fitted else None,), (None,))

    def planned(label, own):
        point = (points or {}).get(label, {})
        sizes = {"fits": [""] * own.size, "datasets": len(own) * folds, "repeats": own.shape[2]}
        entry = {"label": label, "entry": "grid" if point else label, "point": point}
        return {"uses_truth": [], "time_limit": 1} | entry | sizes

    group = {"label": "g", "available": len(datasets), "datasets": [*datasets], "generated": True}
    fields = {"name": "e", "title": "T", "report": "comparison", "profile": "quick", "seed": 0}
    fields |= {"notes": [], "published": None, "baseline": next(iter(values))} | (plan or {})
    whole = Plan(
        **fields,
        groups=[group | {"methods": [planned(*each) for each in arrays.items()]}],
        metrics=[PlannedMetric(**{"name": "m"} | metric)],
    )
    rows = [list(fits(*each)) for each in arrays.items()]
    return columns_of(ExperimentFits(whole, [GroupFits(datasets, rows)], {}))


def study_of(*arguments, **options):
    return Study(fit_table(stored(*arguments, **options)))


def simulated(*arguments, **options):
    return build(fit_table(stored(*arguments, **options)))
