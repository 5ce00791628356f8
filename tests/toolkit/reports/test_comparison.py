import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats
from scipy.spatial import distance
from simulated import simulated, study_of

from hpfit_cli.reports import advice
from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.estimates import Estimate
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.figures.drawing import COLOURS, log_scale, styles_of
from hpfit_cli.reports.figures.performance_profiles import factors
from hpfit_cli.reports.figures.saving import save_picture
from hpfit_cli.reports.tables.formats import as_markdown, as_text
from hpfit_cli.reports.tables.latex import as_latex
from hpfit_cli.reports.tables.table import Panel, Table
from hpfit_cli.support.escaping import latex, markdown
from hpfit_cli.support.pictures import COLUMN_INCHES

NAN = np.nan


def tables(*arguments, **options):
    return {
        panel.title: {
            row: {k: c.estimate for k, c in own.items()} for row, own in panel.rows.items()
        }
        for panel in simulated(*arguments, **options).table.panels
    }


def bold(*arguments, **options):
    """At each point, and pooled."""
    found = {}
    for cell in simulated(*arguments, **options).study.cells:
        found.setdefault(str(cell.setting), []).extend([cell.method] * cell.is_best)
    return [*found.values()]


def column(rows, name):
    return [cells[name].value for cells in rows.values()]


@pytest.mark.parametrize("count", [8, 30, 45])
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
    raw = np.array([stats.wilcoxon(own[own != 0], method="exact").pvalue for own in gaps])
    order = np.argsort(raw)
    adjusted = np.minimum(np.maximum.accumulate(raw[order] * [3, 2, 1]), 1)[np.argsort(order)]
    assert column(against, "p (Holm)") == pytest.approx(adjusted)
    assert column(against, "wins") == (gaps < 0).sum(axis=1).tolist()
    assert column(against, "ties") == [0, 3, 0]
    expected = stats.ttest_rel(scaled[1], scaled[0]).confidence_interval()
    assert against["b"]["ratio" if ratio else "difference"].interval == pytest.approx(
        back(expected)
    )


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
    assert column(summary, "ranked on") == [4] * 3
    against = found["g: m, against a"]["b"]
    assert [against[name].value for name in ("wins", "ties", "losses")] == [2, 1, 1]
    worst = list(found["g: the worst datasets, for hpfit replay KEY"])
    assert worst[:2] == ["a: set3, timed out, key 000300", "a: set2, key 000200"]


def test_a_method_that_gives_up_on_the_hardest_datasets_is_never_ahead():
    values, settings = np.arange(1.0, 41), [{"cell": at % 2} for at in range(40)]
    quitter = np.where(values > 36, NAN, values)
    assert bold({"all": values, "quitter": quitter}, settings) == [["all"]] * 3
    assert bold({"all": values, "quitter": quitter / 2}, settings) == [["all"]] * 3
    assert bold({"all": np.full(200, 2), "once": np.r_[NAN, np.ones(199)]}) == [[]]
    steady = {"eager": values, "steady": np.r_[values[:-4] + 1, [9] * 4], "quitter": quitter}
    assert bold(steady) == [["steady"]]
    assert advice.advice_from([study_of(steady)])[0].cells()[1] == "steady"
    built = simulated({"all": values, "quitter": quitter / 2}, settings, seconds={"all": 9})
    assert [cell.failures for cell in built.study.cells if cell.method == "quitter"] == [4, 2, 2]
    for text in (as_markdown(built.table), as_text(built.table), as_latex(built.table, "e")):
        assert text.count("2 failed") == 2
    legend = next(built.sheets[0]()).legends[0]
    assert "some failed" in [each.get_text() for each in legend.texts]
    assert advice.advice_from([built.study])[0].cells()[1:4] == ["all", "m 20.5", "0% of 40"]


def test_a_method_run_on_fewer_datasets_is_judged_on_those():
    assert bold({"all": np.arange(1.0, 41), "few": np.arange(2.0, 12)}) == [["all"]]


@pytest.mark.parametrize("odd", [0, -2])
def test_a_ratio_without_a_logarithm_does_not_win(odd):
    built = simulated({"good": np.ones(30), "bad": np.r_[odd, np.full(29, 50)]}, ratio=True)
    found = [(cell.estimate.value, cell.is_best) for cell in built.study.cells]
    assert found == [(1, True), (pytest.approx(50), False)]
    assert "bad: m is 0 or less for 1 fit, left out of its means." in built.table.notes
    assert bold({"a": np.ones(30), "b": np.r_[0, np.full(29, 2)]}, ratio=True, best="high") == [
        ["a"]
    ]


def test_the_nearest_to_a_target_is_best_and_no_dataset_is_ranked():
    values = {k: np.arange(100) < hits for k, hits in {"never": 0, "right": 6, "eager": 20}.items()}
    assert bold(values, target=0.05) == [["right"]]
    found = tables(values, target=0.05)
    assert found["g: m"]["never"]["mean"].interval == pytest.approx((0, 0.03622), abs=1e-5)
    assert not {"mean rank", "wins"} & {name for rows in found.values() for name in rows["eager"]}


def test_a_metric_named_like_a_papers_measure_keeps_its_values_apart():
    study = study_of({"a": [7.0]}, name="gamma", plan={"report": "quantile"})
    assert (study.fits["metric.gamma"].tolist(), study.fits.gamma.count()) == ([7], 0)


def test_a_profile_counts_a_failure_as_infinite():
    found = factors(study_of({"a": [1, 4, NAN], "b": [2, 2, 5]}), "m")
    assert (found["a"].tolist(), found["b"].tolist()) == ([1, 2, np.inf], [1, 1, 2])


def test_a_second_parameter_gets_facets_and_each_sheet_is_a_column_wide(tmp_path):
    settings = [{"share": share, "law": law} for share in (0.3, 0.1) for law in "xy"] * 6
    lifts = np.array([10 * each["share"] + 100 * (each["law"] == "y") for each in settings])
    values = {f"_${n}^{{$ 字": n + lifts for n in range(8)}
    points = {label: {"k": n} for n, label in enumerate(list(values)[:3])}
    drawn = list(simulated(values, settings, points, limit=2.5).sheets[0]())
    assert {sheet.get_figwidth() for sheet in drawn} == {COLUMN_INCHES}

    def curves(axes):
        return np.array([line.get_xydata() for line in axes.lines[:2]]).round(9).tolist()

    shares, _, means, _, _, by_option, ranks = drawn
    assert [axes.get_title() for axes in means.axes] == ["law = x", "law = y"]
    assert curves(shares.axes[0]) == [[[0.1, 0], [0.3, 100]]] * 2
    assert curves(means.axes[0]) == [[[0.1, 1], [0.3, 3]], [[0.1, 2], [0.3, 4]]]
    assert curves(means.axes[1])[0] == [[0.1, 101], [0.3, 103]]
    assert len(means.axes[0].lines) == len(means.axes[0].collections) == 4
    assert curves(by_option.axes[0]) == [[[0, 1], [1, 2], [2, 3]]]
    assert "ranks by m" in ranks.texts[0].get_text()

    save_picture("T", drawn[:1], tmp_path / "e.png", pdf := tmp_path / "e.pdf")
    assert b"/FontFile2" in pdf.read_bytes()
    assert b"/Type3" not in pdf.read_bytes()


def test_two_long_parameters_get_a_heat_map():
    settings = [{"a": a, "b": b} for a in range(5) for b in range(4)]
    *_, heat = simulated({"x": [10.0 * s["a"] + s["b"] for s in settings]}, settings).sheets[0]()
    assert heat.axes[0].images[0].get_array()[3].tolist() == [3, 13, 23, 33, 43]


def test_a_label_is_mathematics_only_if_it_asks():
    built = simulated({"$a$": [1.0], "b": [2.0]}, plan={"math": {"b": r"$\beta$ & co"}})
    labels = next(built.sheets[0]()).axes[0].get_yticklabels()
    assert [each.get_text() for each in labels] == [r"\$a\$", r"$\beta$ & co"]
    assert all(f"\n{each} &" in as_latex(built.table, "e") for each in (r"\$a\$", r"$\beta$ \& co"))


def test_a_method_keeps_its_colour_and_marker_and_no_two_share_one():
    labels = ["cb", "x", "ols", *"abcdefg"]
    many, few = (styles_of(study_of(dict.fromkeys(own, (1,)))) for own in (labels, ["ols", "cb"]))
    assert {label: many[label] for label in few} == few
    assert all(len({style[key] for style in many.values()}) == 10 for key in ("color", "marker"))
    shades = np.array([[*bytes.fromhex(each[1:])] for each in COLOURS])
    assert distance.pdist(shades).min() > 60


@pytest.mark.parametrize("gap", [0, 1e-13, 1e-7, 1e-4, 0.01])
def test_an_axis_of_nearly_equal_values_has_distinct_labels(gap):
    axes = Figure().subplots()
    axes.plot([1, 2], [1, 1 + gap])
    log_scale(axes.yaxis)
    low, high = axes.get_ylim()
    labels = [f"{tick:g}" for tick in axes.get_yticks() if low <= tick <= high]
    assert len(set(labels)) == len(labels) > 1


def test_a_method_takes_one_line_and_the_best_is_marked():
    table = simulated({"a": np.arange(1, 9), "b": np.arange(2, 10)}).table
    assert "ours" not in as_markdown(table) + as_text(table) + as_latex(table, "e")
    first, second = re.findall(r"\n\| [ab] \| 8 .*", re.sub(" +", " ", as_markdown(table)))
    assert "| **4.500** (2.452–6.548) |" in first
    assert "**" not in second
    assert all(
        part in as_latex(table, "my/e")
        for part in (r"\textbf{4.500}", r"\label{tab:my-e}", r"\caption{T}")
    )


def test_a_large_panel_is_cut_into_floats_without_losing_a_cell():
    columns = [Summary(f"c{n}", digits=0) for n in range(40)]
    rows = {f"r{r}": {c.name: Cell(c, Estimate(100 + r)) for c in columns} for r in range(150)}
    text = as_latex(Table("T", "quick", [Panel("P", rows)], ["A note. " * 40] * 40), "e")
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
    [line] = advice.advice_from([study_of(values, seconds=seconds, ratio=True, limit=2)])
    assert line.cells() == [
        "Regression: g",
        "quick",
        "m 1.01",
        "0% of 50",
        "3.00",
        "20 × 3; 25%",
        "e",
    ]


def test_advice_needs_ten_datasets_and_describes_only_those():
    def lines(count):
        return advice.advice_from([study_of({"all": np.full(200, 3), "few": np.full(count, 2)})])

    assert not lines(9)
    assert lines(10)[0].cells()[1:6] == ["few", "m 2.00", "0% of 10", "1.00", "20 × 3; 25%"]
