import pytest

from hpfit_cli.experiments.config_files import load_configs
from hpfit_cli.experiments.sources import sources_of
from hpfit_cli.reports.figures import contamination


def test_a_row_with_fewer_points_keeps_the_columns_and_the_axis(
    cli, write, monkeypatch, warm_worker
):
    drawn = []
    monkeypatch.setattr(contamination, "save", lambda figure, _: drawn.append(figure))
    whole = "datasets: 6, parameters: {p: 4, dx: 2, epsilon: [0.1, 0.4], nu: [1, 5, 9]}"
    narrow = "datasets: 2, parameters: {p: 5, dx: 2, epsilon: 0.4, nu: [1, 5]}"
    data = f"[{{collection: shift, label: a, {whole}}}, {{collection: shift, label: b, {narrow}}}]"
    cli("run", write("my.yaml", f"report: contamination\ndata: {data}\nmethods: [ols]"))
    upper, lower = drawn[0].axes[:4], drawn[0].axes[4:]
    assert [axes.get_title() for axes in lower] == [axes.get_title() for axes in upper]
    assert [bool(axes.lines) for axes in lower] == [False, True, False, True]
    assert "not run" in [text.get_text() for text in lower[0].texts]
    assert len({axes.get_xlim() for axes in drawn[0].axes}) == 1


@pytest.mark.parametrize("number", range(3, 9))
def test_the_simulations_have_ten_draws_a_point(number):
    (file,) = load_configs([f"vakili-schmitt/figure0{number}"])
    for entry in file.config.data:
        sources = sources_of(file, entry.at("workstation"))
        points = len(sources) // 100  # The paper's draws of each.
        assert entry.profiles["workstation"].datasets >= 10 * points > 0
