"""When stored fits count, and what is said when they do not."""

import pytest

from hpfit_cli.experiments.planning import tasks
from hpfit_cli.support.bare_code import bare_code
from hpfit_cli.support.fingerprint import digest

# Python 3.11, 3.12 and 3.13 parse or print each of these lines in ways of their own.
CODE = """
class Own:
    def text(self, a, b=None, *, c=0):
        for (x, y) in a:
            yield f"{x['k']:>{y}} " "it's" f'{b!r}"' u"\\u00e9\\U0001fae8", lambda: not -1
"""
CONFIG = "data: [{collection: bm-small, datasets: 3}]\nmethods: [ols, {method: fast-lts%s}]\n%s"


def test_the_hash_of_code_is_the_same_in_every_python():
    assert (
        digest({"pinned_module": bare_code(CODE.encode(), "").text})
        == "4e9eba9a626fbd1e29925f82372cabfb"
    )


@pytest.mark.parametrize(
    ("options", "more", "notice"),
    [
        ("", "title: Other", None),
        (", options: {n_starts: 9}", "", "3 stored fits, for a change in the options (3)"),
        ("", "profiles: {workstation: {time_limit: 7}}", "the time limit (6)"),
        ("", "# edited", "the method's code (6)"),
    ],
)
def test_a_run_says_why_it_fits_again(cli, write, monkeypatch, options, more, notice):
    assert "reusing" not in cli("run", write("own.yaml", CONFIG % ("", ""))).stderr
    if more == "# edited":
        monkeypatch.setattr(tasks, "code_digest", lambda *modules, **_: f"other {modules}")
    said = cli("run", write("own.yaml", CONFIG % (options, more))).stderr
    assert notice in said if notice else "reusing" not in said
