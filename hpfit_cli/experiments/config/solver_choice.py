"""Which mixed-integer solver a run uses. `--help` imports this, so it loads no library early."""

from functools import cache
from typing import Literal, get_args

from hpfit_cli.support.console import notice

Solver = Literal["auto", "gurobi", "scip"]
SOLVERS: tuple[Solver, ...] = get_args(Solver)


@cache
def settled_solver(solver: Solver) -> Solver:
    """One solver for a whole run: "auto" is Gurobi only if its licence takes every size."""
    if solver == "scip":
        return solver
    from hpfit.errors import InputError
    from hpfit.optimization.mixed_integer.solvers import REMEDY, RESTRICTED, gurobi_fault

    fault = gurobi_fault()
    if fault is None:
        return "gurobi"
    if solver == "auto":
        reason = "Gurobi's licence here is size-limited" if fault.size_limited else fault
        notice(f"{reason}, so this run uses SCIP for every model.")
        return "scip"
    if not fault.size_limited:
        raise InputError(f"{fault}. {REMEDY}")
    notice(RESTRICTED)
    return "gurobi"
