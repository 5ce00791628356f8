"""Solving a model with SCIP."""

import math
import time
from typing import Any

import pyscipopt
from pyscipopt import SCIP_EVENTTYPE
from pyscipopt.scip import Expr, Term

from hpfit.optimization.mixed_integer.model import Ending, Listener, Model, Progress, Request

_STATES = {"timelimit": "time_limit", "inforunbd": "infeasible", "gaplimit": "optimal"}


def version() -> str:
    scip = pyscipopt.Model()
    return f"SCIP {scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"


def solve(request: Request, listen: Listener) -> Ending:
    began = time.monotonic()
    scip, variables, start = build(request.model)
    accepted = None
    if request.model.has_start:
        solution = scip.createSol()
        for variable, value in zip(variables, start, strict=True):
            scip.setSolVal(solution, variable, value)
        accepted = scip.checkSol(solution, printreason=False, original=True) and scip.addSol(
            solution
        )

    def report(solution: Any = None) -> None:
        values = None
        if solution is not None:
            values = [scip.getSolVal(solution, each) for each in variables[: request.reported]]
        bound = scip.getDualbound()
        listen(
            Progress(
                bound if abs(bound) < scip.infinity() else -math.inf, scip.getNTotalNodes(), values
            )
        )

    def on_event(_: Any, event: Any) -> None:
        report(scip.getBestSol() if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND else None)

    scip.attachEventHandlerCallback(
        on_event, [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.NODESOLVED]
    )
    scip.setParams(
        {
            "limits/time": min(max(request.seconds - (time.monotonic() - began), 0), 1e20),
            "limits/solutions": 1 if request.first_solution else -1,
            "randomization/randomseedshift": request.seed % 2**31,
            # On thousands of rows these three spend the whole limit, and they find nothing.
            "constraints/SOS1/maxsosadjacency": 0,
            "misc/usesymmetry": 0,
            "propagating/probing/maxprerounds": 0,
        }
    )
    scip.optimizeNogil()
    report(scip.getBestSol() if scip.getNSols() else None)
    return Ending(_STATES.get(scip.getStatus(), scip.getStatus()), accepted)


def build(model: Model) -> tuple[Any, list[Any], list[float]]:
    """SCIP's model, its variables and their starting values."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    variables = [
        scip.addVar(
            vtype="B" if run.binary else "C",
            lb=run.lower if math.isfinite(run.lower) else None,
            obj=0 if run.squared else run.cost,
        )
        for run in model.variables
        for _ in run.indices
    ]
    terms = [Term(variable) for variable in variables]
    for block in model.constraints:
        rows = zip(
            block.coefficients.tolist(), block.variables.tolist(), block.sides.tolist(), strict=True
        )
        for coefficients, indices, side in rows:
            total = Expr({terms[i]: c for i, c in zip(indices, coefficients, strict=True) if c})
            scip.addCons(total == side if block.equal else total <= side)
    for first, second in model.exclusive:
        scip.addConsSOS1([variables[first], variables[second]])

    # SCIP's objective must be linear, so each square gets a variable that bounds it.
    start = list(model.start)
    for run in (run for run in model.variables if run.squared):
        for index in run.indices.tolist():
            variables.append(scip.addVar(obj=run.cost))
            scip.addCons(variables[index] ** 2 <= variables[-1])
            start.append(start[index] ** 2)
    return scip, variables, start
