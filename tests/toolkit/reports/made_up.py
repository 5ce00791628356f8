"""Results for the bundled configs that no method made, so that a test can choose every figure."""

from functools import cache
from itertools import product

from hpfit.methods import find_any
from hpfit_cli.collections.synthetic import COLLECTIONS
from hpfit_cli.experiments.config.loading import load_configs
from hpfit_cli.experiments.config.value_types import as_list
from hpfit_cli.experiments.store.records import (
    DatasetRecord,
    FitRecord,
    Plan,
    PlannedGroup,
    PlannedMethod,
)
from hpfit_cli.reports.kinds import KINDS
from hpfit_cli.reports.results import GroupResults, MethodResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.table import Table
from hpfit_cli.reports.verdicts.cells import compare_with_published
from hpfit_cli.reports.verdicts.evidence import Built

OLIVE = [f"olive_{name}" for name in ("buxton", "glado", "hbk", "major", "nasty", "wood")]
# Rows and inliers. The rest are small, since a sweep has a fit for every second row.
REAL = {"slump": (59, 35), "lemons": (488, 488)}
# Without a change, every method does just as well as every other, and proves its fit.
USUAL = {"R": 2.0, "gamma": 1.0, "seconds": 1.0, "bias": 1.0, "misclassified": 0.0, "tmae": 1.0}
USUAL |= {"error": 1.0, "proved": True, "bound": 0.5, "flagged": 10, "early": 1.0}
USUAL |= {"nodes": 1}


def as_published(*_):
    return {}


@cache
def _config_and_published(name):
    [file] = load_configs([name])
    return file.config, file.published()


def _datasets(data, draws):
    def record(name, facts, rows=60, inliers=50):
        return DatasetRecord(name, name, "regression", rows, 4, inliers, None, 1.0, 0.0, facts)

    if data.collection == "olive" or data.bundled:
        return [record(name, {}, *REAL.get(name, (16, 14))) for name in data.bundled or OLIVE]
    grid = dict(
        COLLECTIONS[data.collection].chosen({k: as_list(v) for k, v in data.parameters.items()})
    )
    settings = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    # Draws of each shape: tall with few outliers, and wide with many.
    shapes = [(60, 50)] if grid else [(60, 50), (7, 4)]
    if data.collection == "clustered":  # Its larger half needs several sizes, to show a growth.
        shapes += [(rows, 20) for rows in range(30, 90, 10)]
    return [
        record(f"{data.title} {number}", facts | {"size_class": 1}, *shape)
        for number, (facts, shape, _) in enumerate(product(settings, shapes, range(draws)))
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
    scores["rows"] = {"flagged": flagged, "known": [1], "distances": [1.0] * 488}
    scores |= {"stages": [stage] * 3} if entry.method == "cb" else {}
    trace = [(0.0, figures["early"] * gamma, 0.0, 0), (9.0, gamma, 0.0, 1)]
    return FitRecord(
        *("", dataset.key, entry.method, {"coverage": coverage}, [], 0, 60.0, "", {}, "", "fitted"),
        seconds=figures["seconds"],
        status="optimal" if figures["proved"] else "heuristic",
        objective=gamma,
        lower_bound=figures["bound"],
        scores=scores,
        details={"gap": 0.5 * (not figures["proved"]), "nodes": figures["nodes"], "trace": trace},
    )


def _method(entry, datasets, group, change, swept):
    def trial(draw, own, k):
        facts = own.facts | {"name": own.name, "draw": draw, "k": k, "size": own.rows * own.columns}
        return Trial(own, _fit(entry, own, own.rows - k, USUAL | change(entry.title, group, facts)))

    trials = [
        trial(draw, own, k)
        for draw, own in enumerate(datasets)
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
    figures that differ from the usual ones. The facts also have its name, draw, size and k. With
    `as_published` for a change, every cell that has a published figure is set to that.
    """

    def __init__(self, change, profile="paper", draws=10):
        self._change, self._profile, self._draws = change, profile, draws

    def __contains__(self, name):
        return True

    def __missing__(self, name):
        config, published = _config_and_published(name)
        groups, planned = [], []
        for data in config.data:
            datasets, swept = _datasets(data, self._draws), config.report == "sweep"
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
            published=published,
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
        compare_with_published(results, table)
        for panel in panels if self._change is as_published else ():
            for row, cells in panel.published.items():
                for column, figure in ((c, float(figure)) for c, figure in cells.items()):
                    panel.rows.setdefault(row, {})[column] = Estimate(figure, 99, (figure, figure))
        self[name] = Built(results, table)
        return self[name]
