"""The cells that several kinds of table have."""

from collections.abc import Callable, Iterable

from hpfit_cli.reports.results import Trial
from hpfit_cli.reports.statistics import Estimate, Sample, deviation, mean
from hpfit_cli.reports.tables.table import Column

TIME_COLUMNS = [Column("time (s)", "significant", "low"), Column("sd (s)", "significant")]
COUNT_COLUMNS = [Column("run", 0), Column("successes", 0)]


def sample_of(trials: Iterable[Trial], measure: Callable[[Trial], float | None]) -> Sample:
    return Sample((trial.dataset, measure(trial)) for trial in trials)


def time_cells(successes: list[Trial]) -> dict[str, Estimate]:
    times = sample_of(successes, lambda trial: trial.fit.seconds)
    return {"time (s)": times.estimate(mean), "sd (s)": times.estimate(deviation)}


def count_cells(trials: list[Trial], successes: list[Trial]) -> dict[str, Estimate]:
    run = len(trials)
    return {"run": Estimate(run, run), "successes": Estimate(len(successes), run)}


def proved(successes: list[Trial]) -> Estimate:
    return Estimate(sum(trial.proved for trial in successes), len(successes))
