"""The script that looks for verdicts which change with the seed."""

import runpy
from pathlib import Path
from types import SimpleNamespace

from hpfit_cli.experiments.config.loading import load_configs, paper_configs
from hpfit_cli.experiments.planning.expansion import plan_experiment

seeds = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[3] / "scripts" / "seeds.py")))


def test_it_runs_what_verdicts_rest_on():
    names = set(seeds.judged_experiments())
    assert {"table07", "figure03", "zioutas/table12"} <= names < set(paper_configs())
    assert not {"table01", "zioutas/table11"} & names  # No claim, and one that is not comparable.


def test_a_seed_moves_the_fits_and_keeps_the_authors_draws():
    files = load_configs(["figure03"])
    [first], [second] = (seeds.planned(files, seed, "quick") for seed in (0, 1))
    assert first.plan.groups[0].datasets == second.plan.groups[0].datasets
    assert not {task.seed for task in first.fits} & {task.seed for task in second.fits}


def test_it_keeps_the_first_repeat_of_the_rows_that_claims_read():
    [file] = load_configs(["table07"])
    whole = plan_experiment(file, "workstation", "scip")
    narrow = seeds.narrowed(whole)
    before, after = ({m.label: m for m in each.plan.groups[0].methods} for each in (whole, narrow))
    assert list(after) == [label for label in before if label not in seeds.UNJUDGED] != [*before]
    assert before["LQS"].repeats > 1 == after["LQS"].repeats
    seed_of = {task.key: task.seed for task in narrow.fits}
    assert seed_of.keys() == {key for row in after.values() for key in row.fits}
    assert [*map(seed_of.get, after["LQS"].fits)] == [*map(seed_of.get, after["CBreg"].fits)]


def test_it_lists_the_evidence_of_a_verdict_that_changes():
    held, open_ = (SimpleNamespace(verdict=v, evidence="Why.") for v in ("reproduced", "undecided"))
    lines, changed = seeds.summary({0: {"a": held, "b": held}, 7: {"a": held, "b": open_}})
    assert changed == 1
    assert lines[:2] == ["a: reproduced", "b: CHANGES"]
    assert lines[-1] == "  seed 7: undecided. Why."
