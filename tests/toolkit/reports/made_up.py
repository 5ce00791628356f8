"""Results for the bundled configs that no method made, so that a test can choose every figure."""

from functools import cache
from itertools import product

from hpfit.methods import find_any
from hpfit_cli.collections.synthetic import COLLECTIONS
from hpfit_cli.experiments.config_files import load_configs
from hpfit_cli.experiments.records import (
    DatasetRecord,
    FitRecord,
    Plan,
    PlannedGroup,
    PlannedMethod,
)
from hpfit_cli.experiments.values import as_list
from hpfit_cli.reports.kinds import KINDS
from hpfit_cli.reports.results import GroupResults, MethodResults, Results, Trial
from hpfit_cli.reports.tables.table import Table
from hpfit_cli.reports.verdicts.evidence import Built

DRAWS = 10
OLIVE = [f"olive_{name}" for name in ("buxton", "glado", "hbk", "major", "nasty", "wood")]
# Without a change, every method does just as well as every other, and proves its fit.
USUAL = {"R": 2.0, "gamma": 1.0, "seconds": 1.0, "bias": 1.0, "misclassified": 0.0, "tmae": 1.0}
USUAL |= {"error": 1.0, "proved": True, "bound": 0.5, "flagged": 10, "early": 1.0}


@cache
def _config(name):
    return load_configs([name])[0]


def _datasets(data):
    def record(name, facts, rows=60, inliers=50):
        return DatasetRecord(name, name, "regression", rows, 4, inliers, None, 1.0, 0.0, facts)

    if data.collection == "olive" or data.bundled:
        return [record(name, {}) for name in data.bundled or OLIVE]
    grid = dict(
        COLLECTIONS[data.collection].chosen({k: as_list(v) for k, v in data.parameters.items()})
    )
    settings = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    # Ten draws of each shape: tall with few outliers, and wide with many.
    shapes = [(60, 50)] if grid else [(60, 50), (7, 4)]
    return [
        record(f"{data.title} {number}", facts | {"size_class": 1}, *shape)
        for number, (facts, shape, _) in enumerate(product(settings, shapes, range(DRAWS)))
    ][: 1 if data.datasets == 1 else None]


def _fit(entry, dataset, coverage, figures):
    stage = {"lts_star": 2.0, "abm": 1, "dropped_inliers": 1, "dropped_outliers": 1}
    gamma = figures["gamma"]
    scores = {name: figures[name] for name in ("gamma", "bias", "misclassified", "tmae")}
    scores |= {
        "lts_star": figures["R"],
        "error": [figures["error"]],
        "center": [figures["error"]] * 4,
    }
    flagged = list(range(1, figures["flagged"] + 1))
    scores["rows"] = {"flagged": flagged, "known": [60], "distances": [1.0] * 60}
    scores |= {"stages": [stage] * 3} if entry.method == "cb" else {}
    trace = [(0.0, figures["early"] * gamma, 0.0, 0), (9.0, gamma, 0.0, 1)]
    return FitRecord(
        *("", dataset.key, entry.method, {"coverage": coverage}, [], 0, 60.0, "", {}, "", "fitted"),
        seconds=figures["seconds"],
        status="optimal" if figures["proved"] else "heuristic",
        objective=gamma,
        lower_bound=figures["bound"],
        scores=scores,
        details={"gap": 0.0 if figures["proved"] else 0.5, "nodes": 1, "trace": trace},
    )


def _method(entry, datasets, group, change, swept):
    trials = [
        Trial(own, _fit(entry, own, own.rows - k, USUAL | change(entry.title, group, own.facts)))
        for own in datasets
        for k in range(own.rows // 2 if swept else 1)
    ]
    method = find_any(entry.method)
    planned = PlannedMethod(
        label=entry.title,
        uses_truth=[],
        time_limit=60,
        fits=[],
        datasets=len(datasets),
        **{name: getattr(method, name) for name in ("uses_solver", "searches", "ours")},
    )
    return MethodResults(planned, trials)


class MadeUp(dict):
    """Each experiment at the paper profile, made when asked for.

    `change` takes a method's label, a data entry's label and a dataset's facts, and gives the
    figures that differ from the usual ones.
    """

    def __init__(self, change, profile="paper"):
        self._change, self._profile = change, profile

    def __contains__(self, name):
        return True

    def __missing__(self, name):
        file, groups, planned = _config(name), [], []
        config = file.config
        for data in config.data:
            datasets, swept = _datasets(data), config.report == "sweep"
            methods = [
                _method(e, datasets, data.title, self._change, swept) for e in config.methods
            ]
            groups.append(GroupResults(data.title, len(datasets), datasets, methods))
            theirs = config.draws_of(data) == "authors"
            planned.append(
                PlannedGroup(
                    label=data.title, available=0, datasets=[], methods=[], authors_draws=theirs
                )
            )
        shared = config.model_dump(include={"report", "seed", "notes", "pairs", "contests"})
        plan = Plan(
            name=name,
            title="",
            profile=self._profile,
            published=file.published(),
            groups=planned,
            **shared,
        )
        results = Results(plan, groups)
        # These tables are slow to build, and claims read their rows instead.
        panels = (
            []
            if plan.report in ("contamination", "location-error")
            else KINDS[plan.report].panels(results)
        )
        table = Table("", self._profile, panels, [])
        if plan.published is not None:
            table.compare_with(plan.published)
        self[name] = Built(results, table)
        return self[name]
