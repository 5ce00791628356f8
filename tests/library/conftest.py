import pytest

from hpfit.optimization.mixed_integer import solvers


@pytest.fixture
def brief_solver(monkeypatch):
    """The solver is always reached, however slow the machine, and then gets only a moment."""
    solve = solvers.solve

    def briefly(name, request, listen):
        return solve(name, request._replace(seconds=0.02), listen)

    monkeypatch.setattr(solvers, "solve", briefly)
