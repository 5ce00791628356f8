"""This checkout beside hpfit 0.1, which is taken from git."""

import io
import statistics
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import yaml

from hpfit_cli.collections.generated import generated
from scripts.bench.commands import first_and_later_fits, fits_of
from scripts.bench.measuring import CHECKOUT, Run, measure, print_table, regression_data

RELEASE = "69f9b1a"
ROUNDS = 3
# Rows, parameters and starts. The first four are the sizes of Vakili and Schmitt's simulations.
_RCS_SIZES = [(100, 4, 2000), (200, 8, 1000), (300, 12, 500), (400, 16, 500), (2000, 10, 200)]
# Table XIV is estimated from this many datasets of each size class.
SIZE_CLASSES, SAMPLE_A_CLASS = 8, 2


def run_release() -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=CHECKOUT, capture_output=True)
    if archive.returncode:
        print(f"\nThe comparison with hpfit 0.1 needs a git clone that has commit {RELEASE}.")
        return
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        both = (Path(folder), CHECKOUT)
        columns = ["0.1", "Now", "Speed-up"]
        print_table("`fast-rcs`, a start", ["Size", *columns, "Same fit"], _fast_rcs(both))
        print_table("`hpfit fit` on 100 rows", ["", *columns], _first_fit(both))
        print_table("Table XIV at the paper profile, core-hours", ["", *columns], _table14(both))


def _cells(before: float, now: float, form: str) -> list[str]:
    return [form.format(before), form.format(now), f"{before / now:.2f}×"]


def _fast_rcs(checkouts: tuple[Path, Path]) -> Iterator[list[str]]:
    ratios = []
    for rows, parameters, starts in _RCS_SIZES:
        points = regression_data(rows, parameters - 1).points
        runs = []
        for checkout in checkouts * ROUNDS:
            run = measure("fast-rcs", points, checkout=checkout, n_starts=starts)
            if not isinstance(run, Run):
                raise SystemExit(f"fast-rcs in {checkout}: {run}")
            runs.append(run)
        before, now = (statistics.median(r.seconds for r in runs[at::2]) / starts for at in (0, 1))
        same = "yes" if np.allclose(runs[0].beta, runs[1].beta) else "no"
        ratios.append(before / now)
        yield [f"{rows:,} × {parameters}", *_cells(1e6 * before, 1e6 * now, "{:,.0f} µs"), same]
    yield ["Geometric mean", "", "", f"{statistics.geometric_mean(ratios):.2f}×", ""]


def _first_fit(checkouts: tuple[Path, Path]) -> Iterator[list[str]]:
    before, now = map(first_and_later_fits, checkouts)
    for at, name in enumerate(("The first time", "Later")):
        yield [name, *_cells(before[at], now[at], "{:.1f} s")]


def _table14(checkouts: tuple[Path, Path]) -> Iterator[list[str]]:
    """Both run the release's config, on its draws. It lacks only rows that share others' fits."""
    config = yaml.safe_load((checkouts[0] / "configs/table14.yaml").read_text(encoding="utf-8"))
    config["profiles"] = {"paper": {"datasets": SIZE_CLASSES * SAMPLE_A_CLASS}}
    fits = [fits_of(config, "--profile", "paper", checkout=each)[1] for each in checkouts]
    before, now = map(_core_hours, fits)
    for method in before:
        yield [method, *_cells(before[method], now[method], "{:.2f}")]
    yield ["All", *_cells(sum(before.values()), sum(now.values()), "{:.2f}")]
    gammas = [
        {fit["dataset"]: float(fit["gamma"]) for fit in own if fit["method"] == "Alg3-BM"}
        for own in fits
    ]
    ratios = [gammas[1][name] / gamma for name, gamma in gammas[0].items()]
    spread = f"{statistics.geometric_mean(ratios):.4f}; {min(ratios):.4f} to {max(ratios):.4f}"
    yield ["Alg3-BM's γ over 0.1's", "", spread, ""]


def _core_hours(fits: list[dict[str, str]]) -> dict[str, float]:
    """A ratio estimate within each size class, in which a fit's time goes with m·n²."""
    shapes = {source.name: source.shape() for source in generated("clustered", 0)}
    work = {name: rows * columns**2 for name, (rows, columns) in shapes.items()}
    hours = dict.fromkeys((fit["method"] for fit in fits), 0.0)
    for size_class in range(SIZE_CLASSES):
        names = list(shapes)[size_class::SIZE_CLASSES]
        for method in hours:
            if own := [fit for fit in fits if fit["method"] == method and fit["dataset"] in names]:
                seconds = sum(float(fit["seconds"] or 0) for fit in own)
                rate = seconds / sum(work[fit["dataset"]] for fit in own)
                hours[method] += rate * sum(work[name] for name in names) / 3600
    return hours
