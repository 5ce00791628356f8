"""Solving a model with Gurobi."""

import math
import os
import re
import time
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB
from scipy import sparse

from hpfit.errors import BusySeatError, LicenceError, SizeLimitError
from hpfit.optimization.mixed_integer.model import Ending, Listener, Model, Progress, Request

_STATES = {
    GRB.OPTIMAL: "optimal",
    GRB.INFEASIBLE: "infeasible",
    GRB.INF_OR_UNBD: "infeasible",
    GRB.TIME_LIMIT: "time_limit",
    GRB.NUMERIC: "numerical_trouble",
}
_NO_LICENCE = "Gurobi's licence is missing or has expired"
# A busy seat has the same code as no licence at all, so only the message tells them apart.
_BUSY = re.compile(
    "use limit|tokens currently in use"  # A token server.
    "|too many sessions|overage for too long"  # The Web License Service.
    "|job rejected"  # A Compute Server whose queue has timed out.
    "|single-use licen|already in use",
    re.IGNORECASE,
)
# What Gurobi logs when it takes a start; it has no attribute for that.
_START_TAKEN = ("Loaded user MIP start", "User MIP start produced solution")


def version() -> str:
    return "Gurobi " + ".".join(map(str, gurobipy.gurobi.version()))


def solve(request: Request, listen: Listener) -> Ending:
    began = time.monotonic()
    try:
        # An open environment holds a seat of the licence, so none outlives its model.
        with _environment() as environment, gurobipy.Model(env=environment) as solver:
            variables = _build(solver, request.model)
            solver.Params.TimeLimit = max(request.seconds - (time.monotonic() - began), 0)
            return _optimise(solver, variables[: request.reported], request, listen)
    except gurobipy.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise SizeLimitError(
                "The model is too large for Gurobi's size-limited licence"
            ) from None
        _refuse_if_busy(error)  # A token is renewed during a solve.
        if error.errno == GRB.Error.NO_LICENSE:
            raise LicenceError(_NO_LICENCE) from None
        raise


def _optimise(solver: Any, reported: list[Any], request: Request, listen: Listener) -> Ending:
    solver.Params.Seed = request.seed % GRB.MAXINT
    solver.Params.MIPGap = solver.Params.MIPGapAbs = 0
    threads = os.environ.get("OMP_NUM_THREADS", "")
    solver.Params.Threads = int(threads) if threads.isdecimal() else 0
    if request.first_solution:
        solver.Params.SolutionLimit = 1
    taken = []

    def on_event(_: Any, where: int) -> None:
        codes, get = GRB.Callback, solver.cbGet
        if where == codes.MESSAGE and get(codes.MSG_STRING).startswith(_START_TAKEN):
            taken.append(True)
        elif where == codes.MIP:
            listen(Progress(get(codes.MIP_OBJBND), int(get(codes.MIP_NODCNT))))
        elif where == codes.MIPSOL:
            values = solver.cbGetSolution(reported)
            listen(Progress(get(codes.MIPSOL_OBJBND), int(get(codes.MIPSOL_NODCNT)), values))

    solver.optimize(on_event)
    values = solver.getAttr("X", reported) if solver.SolCount else None
    state = _STATES.get(solver.Status, f"status {solver.Status}")
    if not solver.IsMIP:
        listen(Progress(solver.ObjVal if state == "optimal" else -math.inf, 0, values))
        return Ending(state, None)
    listen(
        Progress(
            -math.inf if state == "infeasible" else solver.ObjBound, int(solver.NodeCount), values
        )
    )
    return Ending(state, bool(taken) if request.model.has_start else None)


def _build(solver: Any, model: Model) -> list[Any]:
    """Fills Gurobi's empty model, and gives its variables."""
    runs = [run for run in model.variables for _ in run.indices]
    vector = solver.addMVar(
        len(runs),
        lb=np.array([run.lower for run in runs]),
        vtype=np.array([GRB.BINARY if run.binary else GRB.CONTINUOUS for run in runs]),
    )
    costs, squared = np.array([run.cost for run in runs]), np.array([run.squared for run in runs])
    quadratic = sparse.csr_matrix(sparse.diags(costs * squared)) if squared.any() else None
    solver.setMObjective(quadratic, costs * ~squared, 0.0, vector, vector, vector)
    for block in (block for block in model.constraints if len(block.sides)):
        starts = np.arange(len(block.sides) + 1) * block.variables.shape[1]
        entries = (block.coefficients.ravel(), block.variables.ravel(), starts)
        matrix = sparse.csr_matrix(entries, shape=(len(block.sides), len(runs)))
        solver.addMConstr(matrix, vector, "=" if block.equal else "<", block.sides)
    variables = vector.tolist()
    for first, second in model.exclusive:
        solver.addSOS(GRB.SOS_TYPE1, [variables[first], variables[second]], [1, 2])
    if model.has_start:
        vector.Start = np.array(model.start)
    return variables


def _refuse_if_busy(error: gurobipy.GurobiError) -> None:
    if _BUSY.search(str(error)):
        raise BusySeatError("Every seat of Gurobi's licence is in use") from None


def _environment() -> gurobipy.Env:
    try:
        return gurobipy.Env(params={"LogToConsole": 0})
    except gurobipy.GurobiError as error:
        _refuse_if_busy(error)
        fault = _NO_LICENCE if error.errno == GRB.Error.NO_LICENSE else "Gurobi cannot start"
        raise LicenceError(f"{fault} ({str(error).rstrip('.')})") from None
