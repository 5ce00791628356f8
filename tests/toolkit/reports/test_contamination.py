import pytest

from hpfit_cli.experiments.config.loading import load_configs
from hpfit_cli.experiments.planning.data_sources import supply_of
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.fit_table import stored_table
from hpfit_cli.reports.building import build


def test_an_entry_with_fewer_points_keeps_the_axes(cli, write, tmp_path):
    whole = "datasets: 6, parameters: {p: 4, dx: 2, epsilon: [0.1, 0.4], nu: [1, 5, 9]}"
    narrow = "datasets: 2, parameters: {p: 5, dx: 2, epsilon: 0.4, nu: [1, 5]}"
    data = f"[{{collection: shift, label: a, {whole}}}, {{collection: shift, label: b, {narrow}}}]"
    cli("run", write("my.yaml", f"report: contamination\ndata: {data}\nmethods: [ols]"))
    with Store(tmp_path / "results") as store:
        first, second = build(stored_table(store, store.plans()[0])).sheets[0]()
    titles = [[axes.get_title("left") for axes in each.axes[::2]] for each in (first, second)]
    assert titles == [["ε = 0.1, dx = 2", "ε = 0.4, dx = 2"], ["ε = 0.4, dx = 2"]]
    assert all(axes.lines for axes in (*first.axes, *second.axes))
    assert len({axes.get_xlim() for axes in (*first.axes, *second.axes)}) == 1
    assert first.axes[0].get_ylim() == second.axes[0].get_ylim()


def test_data_without_distances_do_not_suit_it(cli, write, stored):
    config = write("my.yaml", "report: contamination\ndata: [{bundled: [wood]}]\nmethods: [ols]")
    error = cli("run", config, code=2).stderr
    assert "my.yaml:2: data[0]: the contamination report does not suit these data" in error
    assert not stored("SELECT * FROM fits")


@pytest.mark.parametrize("number", range(3, 9))
def test_the_simulations_have_ten_draws_a_point(number):
    (file,) = load_configs([f"vakili-schmitt/figure0{number}"])
    for entry in file.config.data:
        sources = supply_of(file, 0, entry.at("workstation"), Versions()).sources
        points = len(sources) // 100  # The paper's draws of each.
        assert entry.profiles["workstation"].datasets >= 10 * points > 0
