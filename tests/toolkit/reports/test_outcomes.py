from types import SimpleNamespace

from hpfit_cli.reports.comparison.outcomes import Outcomes
from hpfit_cli.reports.measures import MEASURES, Measure


def test_a_metric_named_like_a_built_in_measure_keeps_its_values_apart():
    dataset = SimpleNamespace(key="a", whole=None)
    fit = SimpleNamespace(outcome="fitted", seconds=2.0)
    trial = SimpleNamespace(dataset=dataset, fit=fit, values=(7.0,))
    method = SimpleNamespace(planned=SimpleNamespace(label="mine"), trials=[trial])
    outcomes = Outcomes(SimpleNamespace(label="data", datasets=[dataset], methods=[method]))
    measures = Measure("time", lambda trial: trial.values[0]), MEASURES["time"]
    assert [outcomes.series(each, [method]).values[0] for each in measures] == [7, 2]
