import pytest

from hpfit_cli.reading.formats import arrays, clouds


@pytest.fixture
def no_child(monkeypatch):
    """For files that crash no library, since starting a process takes longer than most tests."""
    for module in (arrays, clouds):
        monkeypatch.setattr(module, "in_child_process", lambda call: call())
