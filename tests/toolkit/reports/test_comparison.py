import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from simulated import simulated

from hpfit_cli.reports import advice
from hpfit_cli.reports.comparison import inference
from hpfit_cli.reports.comparison.figures import figures as sheets
from hpfit_cli.reports.comparison.outcomes import series_of
from hpfit_cli.reports.comparison.tables import panels
from hpfit_cli.reports.figures.drawing import COLUMN_INCHES, all_styles
from hpfit_cli.reports.figures.saving import save_picture
from hpfit_cli.reports.measures import Measure
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.formats import as_markdown, as_text
from hpfit_cli.reports.tables.latex import as_latex
from hpfit_cli.reports.tables.table import Column, Panel, Table
from hpfit_cli.reports.writing import table_of
from hpfit_cli.support.escaping import latex, markdown

NAN = np.nan


def tables(*arguments, **options):
    return {panel.title: panel.rows for panel in panels(simulated(*arguments, **options))}


def column(rows, name):
    return [cells[name].value for cells in rows.values()]


@pytest.mark.parametrize("count", [8, 30, 300])
@pytest.mark.parametrize("ratio", [False, True])
def test_the_figures_are_scipys(count, ratio):
    random = np.random.default_rng(count)
    values = random.lognormal([[0], [0.3], [0.1], [0.8]], size=(4, count))
    values[2, :3] = values[0, :3]
    found = tables(dict(zip("abcd", values, strict=True)), ratio=ratio)
    summary, against = found["g: m"], found["g: m, against a"]
    scaled, back = (np.log(values), np.exp) if ratio else (values, np.array)

    assert column(summary, "mean") == pytest.approx(back(scaled.mean(axis=1)))
    assert column(summary, "median") == pytest.approx(back(np.median(scaled, axis=1)))
    assert column(summary, "mean rank") == pytest.approx(
        stats.rankdata(values, axis=0).mean(axis=1)
    )
    gaps = scaled[1:] - scaled[0]
    raw = np.array([stats.wilcoxon(own[own != 0]).pvalue for own in gaps])
    order = np.argsort(raw)
    adjusted = np.minimum(np.maximum.accumulate(raw[order] * [3, 2, 1]), 1)[np.argsort(order)]
    assert column(against, "p (Holm)") == pytest.approx(adjusted)
    assert column(against, "wins") == (gaps < 0).sum(axis=1).tolist()
    assert column(against, "ties") == [0, 3, 0]
    expected = stats.ttest_rel(scaled[1], scaled[0]).confidence_interval()
    assert against["b"]["ratio" if ratio else "difference"].interval == pytest.approx(
        back(expected)
    )


@given(st.integers(1, 60), st.floats(0, 1))
def test_the_exact_intervals_and_the_sign_test_are_scipys(count, share):
    hits = round(share * count)
    test = stats.binomtest(hits, count)
    assert inference.percent_of(hits, count).interval == pytest.approx(
        100 * np.array(test.proportion_ci())
    )
    assert inference.sign_p(hits, count - hits) == pytest.approx(test.pvalue)
    values = np.arange(count) ** 2.0
    expected = stats.quantile_test(values).confidence_interval()
    assert inference.median_of(values).interval == (None if count < 6 else tuple(expected))


def test_the_critical_difference_is_demsars():
    """His example has 4 methods on 14 datasets."""
    assert inference.critical_difference(4, 14) == pytest.approx(1.25, abs=0.005)


@pytest.mark.parametrize(("count", "ratio"), [(10, True), (20, False), (60, True)])
def test_equal_methods_are_seldom_told_apart_despite_repeats_and_folds(count, ratio):
    """Each method has its own luck on a dataset, which all its folds and repeats share."""
    random, trials, measure = np.random.default_rng(count), 700, Measure("m", None, ratio)
    units, failed = np.repeat(np.arange(count), 15), np.zeros(15 * count, bool)
    truth = 1.0 if ratio else np.exp((0.5**2 + 0.4**2 + 0.2**2) / 2)
    rejected = paired = own = 0
    for _ in range(trials):
        shared = random.normal(0, 0.5, (1, count, 1)) + random.normal(0, 0.4, (3, count, 1))
        values = np.exp(shared + random.normal(0, 0.2, (3, count, 15))).reshape(3, -1)
        first, *others = (series_of(measure, each, failed, units, count) for each in values)
        pairs = [each.against(first) for each in others]
        rejected += min(inference.holm([inference.signed_rank_p(p.losses) for p in pairs])) < 0.05
        paired += sum(low <= ratio <= high for low, high in (p.effect.interval for p in pairs)) / 2
        own += sum(low <= truth <= high for low, high in (e.mean().interval for e in others)) / 2
    assert rejected / trials <= 0.07
    assert min(paired, own) / trials >= 0.92


def test_repeats_and_folds_are_averaged_within_their_dataset():
    values = np.random.default_rng(0).lognormal(size=(2, 12, 3, 2))
    parts = tables({"a": values[0], "b": values[1]}, ratio=True, limit=1)
    means = stats.gmean(values, axis=(2, 3))
    whole = tables({"a": means[0], "b": means[1]}, ratio=True, limit=1)
    for title in ("g: m", "g: m, against a"):
        for name, cell in whole[title]["b"].items():
            assert parts[title]["b"][name].value == pytest.approx(cell.value)
            assert parts[title]["b"][name].interval == pytest.approx(cell.interval)


@pytest.mark.parametrize(("best", "sign"), [("low", 1), ("high", -1)])
def test_a_failure_ranks_last_and_breaks_the_limit(best, sign):
    values = {"a": [3, 3, 9, NAN], "b": [1, NAN, 1, NAN], "c": [2, 4, 2, 5]}
    found = tables({k: sign * np.array(v) for k, v in values.items()}, best=best, limit=sign * 4)
    summary = found["g: m"]
    assert column(summary, "failed (%)") == [25, 50, 0]
    assert column(summary, "mean") == pytest.approx(sign * np.array([5, 1, 3.25]))
    assert column(summary, "mean where all fit") == [sign * 6, sign * 1, sign * 2]
    assert column(summary, "over 4 (%)" if best == "low" else "under -4 (%)") == [50, 50, 25]
    assert column(summary, "mean rank") == [9.5 / 4, 7.5 / 4, 7 / 4]
    against = found["g: m, against a"]["b"]
    assert [against[name].value for name in ("wins", "ties", "losses")] == [2, 1, 1]
    worst = list(found["g: the worst datasets, for hpfit replay KEY"])
    assert worst[:2] == ["a: set3, timed out, key 000300", "a: set2, key 000200"]


def test_a_ratio_below_zero_is_not_dropped_in_silence():
    notes = table_of(simulated({"a": [1, -2, -3]}, ratio=True)).notes
    assert "m is no ratio: it is negative for 2 fits, left out." in notes


def test_curves_maps_and_ranks_are_each_a_column_wide(tmp_path):
    settings = [{"share": share, "law": law} for share in (0.3, 0.1) for law in "xy"] * 6
    values = {f"_${n}^{{$ 字": [n + 10 * each["share"] for each in settings] for n in range(8)}
    points = {label: {"k": n} for n, label in enumerate(list(values)[:3])}
    results = simulated(values, settings, points, limit=2.5)
    drawn = list(sheets(results))
    assert {sheet.get_figwidth() for sheet in drawn} == {COLUMN_INCHES}
    by_axes = {}
    for sheet in drawn:
        by_axes.setdefault((sheet.axes[0].get_ylabel(), bool(sheet.axes[0].images)), []).append(
            sheet
        )
    first, *_, by_option = by_axes["m over 2.5 (%)", False]
    assert [line.get_xydata().tolist() for line in first.axes[0].lines[:3]] == [
        [[0.1, 0], [0.3, 100]],
        [[0.1, 0], [0.3, 100]],
        [[0.1, 100], [0.3, 100]],
    ]
    assert len(first.axes[0].lines) == len(first.axes[0].collections) == 4
    assert by_option.axes[1].lines[0].get_xydata() == pytest.approx(
        np.array([[0, 2], [1, 3], [2, 4]])
    )
    assert by_axes["law", True][0].axes[0].images[0].get_array().tolist() == [[0, 100]] * 2
    assert any("ranks by m" in sheet.texts[0].get_text() for sheet in drawn)

    save_picture("T", drawn[:1], tmp_path / "e.png", pdf := tmp_path / "e.pdf")
    assert b"/FontFile2" in pdf.read_bytes()
    assert b"/Type3" not in pdf.read_bytes()


def test_a_method_has_one_colour_and_its_own_look_in_grey():
    one, other = (
        all_styles(simulated(dict.fromkeys(labels, (1,))))
        for labels in (["cb", "x", "ols"], ["x", "cb"])
    )
    assert [one[label]["color"] for label in other] == [style["color"] for style in other.values()]
    assert all(len({str(style[key]) for style in one.values()}) == 3 for key in one["x"])


def test_a_method_takes_one_line_and_the_best_is_marked():
    table = table_of(simulated({"a": np.arange(1, 9), "b": np.arange(2, 10)}))
    assert "ours" not in as_markdown(table) + as_text(table) + as_latex(table, "e")
    first, second = re.findall(r"\n\| [ab] \| 8 .*", re.sub(" +", " ", as_markdown(table)))
    assert "| **4.500** (2.452–6.548) |" in first
    assert "**" not in second
    assert all(
        part in as_latex(table, "my/e")
        for part in (r"\textbf{4.500}", r"\label{tab:my-e}", r"\caption{T}")
    )


def test_a_large_panel_is_cut_into_floats_without_losing_a_cell():
    columns = [Column(f"c{n}", 0) for n in range(40)]
    rows = {f"r{r}": {c.name: Estimate(100 + r) for c in columns} for r in range(150)}
    text = as_latex(Table("T", "quick", [Panel("P", columns, rows)], ["A note. " * 40] * 40), "e")
    assert len(re.findall(r"& \d\d\d", text)) == 40 * 150
    labels = re.findall(r"\\label{(.*)}", text)
    assert len(set(labels)) == len(labels) == text.count(r"\caption") > 6
    assert text.count("A note.") == 1600


@given(st.text())
def test_any_label_stays_text(label):
    assert re.fullmatch(r"[ -~ßæÆœŒøØłŁ¡¿§¶©]*", latex(label))
    unescaped = re.sub(r"\\.", "", latex(label))
    assert not set(unescaped) & set("&%#")
    assert unescaped.count("{") == unescaped.count("}")
    assert not set(re.sub(r"\\.", "", markdown(label))) & set("|<>[]*`\n\r")


def test_the_advice_is_the_fastest_that_is_as_good_and_as_reliable():
    level = np.ones(50)
    values = {"slow": level, "quick": 1.01 * level, "rough": 1.5 * level}
    values["brittle"] = np.append(0.9 * level[2:], [NAN, 3])
    seconds = {"slow": 9, "quick": 3, "rough": 1, "brittle": 2}
    [line] = advice.advice_from({"e": simulated(values, seconds=seconds, ratio=True, limit=2)})
    assert line.cells() == [
        "Regression: g",
        "quick",
        "m 1.01",
        "0% of 50",
        "3.00",
        "20 × 3; 25%",
        "e",
    ]
