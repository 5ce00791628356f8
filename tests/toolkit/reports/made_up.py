"""Results for the bundled configs that no method made, so that a test can choose every figure."""

from functools import cache
from itertools import product

from simulated import MACHINE

from hpfit.methods import find_any
from hpfit_cli.experiments.config.loading import bundled, paper_configs
from hpfit_cli.experiments.planning.expectations import expectations
from hpfit_cli.experiments.store.columns import columns_of
from hpfit_cli.experiments.store.fit_table import fit_table
from hpfit_cli.experiments.store.records import DatasetRecord, FitRecord, Plan
from hpfit_cli.experiments.store.scored_fits import ExperimentFits, GroupFits, ScoredFit
from hpfit_cli.reports.building import build
from hpfit_cli.reports.cells.estimates import with_error
from hpfit_cli.reports.verdicts.claims import checks_of

OLIVE = [f"olive_{name}" for name in ("buxton", "glado", "hbk", "major", "nasty", "wood")]
# Rows and inliers. The rest are small, since a sweep has a fit for every second row.
REAL = {"slump": (59, 35), "lemons": (488, 488)}
# Without a change, every method does just as well as every other, and proves its fit.
USUAL = {"R": 2.0, "gamma": 1.0, "seconds": 1.0, "bias": 1.0, "misclassified": 0.0, "tmae": 1.0}
USUAL |= {"error": 1.0, "proved": True, "bound": 0.5, "flagged": 10, "early": 1.0, "nodes": 1}


def as_published(*_):
    return {}


@cache
def expected():
    files = map(bundled, paper_configs())
    return {file.name: (file.config, expectations(file, [])) for file in files}


def _datasets(data, draws):
    def record(name, facts, setting, rows=60, inliers=50):
        return DatasetRecord(
            name, name, "regression", rows, 4, inliers, None, 1.0, 0, facts, setting
        )

    if data.collection == "olive" or data.bundled:
        return [record(name, {}, {}, *REAL.get(name, (16, 14))) for name in data.bundled or OLIVE]
    grid = data.whole_grid()
    settings = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    # Draws of each shape: tall with few outliers, and wide with many.
    shapes = [(60, 50)] if grid else [(60, 50), (7, 4)]
    if data.collection == "clustered":  # Its larger half needs several sizes, to show a growth.
        shapes += [(rows, 20) for rows in range(30, 90, 10)]
    return [
        record(f"{data.title} {number}", setting | {"size_class": 1}, setting, *shape)
        for number, (setting, shape, _) in enumerate(product(settings, shapes, range(draws)))
    ][: 1 if data.datasets == 1 else None]


def _fit(entry, dataset, coverage, figures, report):
    stage = {"lts_star": 2.0, "abm": 1, "dropped_inliers": 1, "dropped_outliers": 1}
    gamma = figures["gamma"]
    scores = {name: figures[name] for name in ("gamma", "bias", "misclassified", "tmae")}
    scores |= {"lts_star": figures["R"], "error": [figures["error"]]}
    scores |= {"center": [figures["error"]] * 4, "stages": [stage] * 3 * (entry.method == "cb")}
    if report == "residuals":
        flagged = list(range(1, figures["flagged"] + 1))
        scores["rows"] = {"flagged": flagged, "known": [1], "distances": [1.0] * 488}
    trace = [(0.0, figures["early"] * gamma, 0.0, 0), (9.0, gamma, 0.0, 1)]
    details = {"gap": 0.5 * (not figures["proved"]), "nodes": figures["nodes"], "trace": trace}
    return FitRecord(
        *("k", dataset.key, entry.method, {"coverage": coverage}, [], 0, 60.0, "", MACHINE, ""),
        "fitted",
        seconds=figures["seconds"],
        status="optimal" if figures["proved"] else "heuristic",
        objective=gamma,
        lower_bound=figures["bound"],
        scores=scores,
        details=details if find_any(entry.method).proves else None,
    )


def _rows(entry, datasets, group, change, report):
    for draw, own in enumerate(datasets):
        for k in range(own.rows // 2 if report == "sweep" else 1):
            facts = own.facts | {"name": own.name, "draw": draw, "k": k, "size": own.rows * 4}
            figures = USUAL | change(entry.title, group, facts)
            yield ScoredFit(0, _fit(entry, own, own.rows - k, figures, report), (), ())


def made_up(name, change, claims=(), profile="paper", draws=10):
    """An experiment, with only those claims.

    `change` takes a method's label, a data entry's label and a dataset's facts, and gives the
    figures that differ from the usual ones. The facts also have its name, draw, size and k. With
    `as_published` for a change, every cell that has a published figure is set to that.
    """
    (config, fields), groups, planned = expected()[name], [], []
    for data in config.data:
        datasets = _datasets(data, draws)
        rows = [[*_rows(e, datasets, data.title, change, config.report)] for e in config.methods]
        groups.append(GroupFits({each.key: each for each in datasets}, rows))
        methods = [
            {"label": entry.title, "uses_truth": [], "time_limit": 60, "datasets": len(datasets)}
            | {k: getattr(find_any(entry.method), k) for k in ("uses_solver", "searches", "ours")}
            | {"fits": [""] * len(own)}
            for entry, own in zip(config.methods, rows, strict=True)
        ]
        planned.append(
            {"label": data.title, "available": len(datasets), "datasets": [*groups[-1].datasets]}
            | {"methods": methods, "authors_draws": config.draws_of(data) == "authors"}
        )
    shared = config.model_dump(include={"seed", "notes", "pairs", "contests"})
    own = fields | {"claims": claims}
    plan = Plan(name=name, title="", profile=profile, groups=planned, **shared, **own)
    built = build(fit_table(columns_of(ExperimentFits(plan, groups, {}))))
    if change is as_published:
        for cell in (cell for cell in built.study.cells if cell.published is not None):
            cell.estimate = with_error(float(cell.published), 0, 99)
        built.checked = [(claim, checks_of(built.study, claim)) for claim in claims]
    return built
