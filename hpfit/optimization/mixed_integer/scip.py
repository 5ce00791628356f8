"""Solving a model with SCIP."""

import math
import time
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import (
    SCIP_EVENTTYPE,
    SCIP_HEURTIMING,
    SCIP_LPSOLSTAT,
    SCIP_PARAMSETTING,
    SCIP_RESULT,
)
from pyscipopt.scip import Expr, Term

from hpfit.optimization.mixed_integer.model import (
    Completion,
    Ending,
    Listener,
    Model,
    Progress,
    Request,
)

_STATES = {"timelimit": "time_limit", "inforunbd": "infeasible", "gaplimit": "optimal"}


def version() -> str:
    scip = pyscipopt.Model()
    return f"SCIP {scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"


class _Completer(pyscipopt.Heur):  # type: ignore[misc]
    """Offers the β of each node's LP as a solution, which SCIP's own heuristics seldom find."""

    def __init__(self, completion: Completion, variables: list[Any], size: int) -> None:
        self._completion, self._variables, self._beta = completion, variables, variables[:size]

    def heurexec(self, timing: Any, infeasible: bool) -> dict[str, Any]:
        scip = self.model
        if infeasible or scip.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            return {"result": SCIP_RESULT.DIDNOTRUN}
        beta = np.array([scip.getSolVal(None, variable) for variable in self._beta])
        found = self._completion.value(beta) < (1 - 1e-9) * scip.getPrimalbound()
        if found:
            solution = _solution(scip, self._variables, self._completion.model(beta).start, self)
            found = scip.trySol(solution, printreason=False)
        return {"result": SCIP_RESULT.FOUNDSOL if found else SCIP_RESULT.DIDNOTFIND}


def _solution(scip: Any, variables: list[Any], values: list[float], finder: Any = None) -> Any:
    solution = scip.createSol() if finder is None else scip.createOrigSol(finder)
    for variable, value in zip(variables, values, strict=True):
        scip.setSolVal(solution, variable, value)
    return solution


def solve(request: Request, listen: Listener) -> Ending:
    began = time.monotonic()
    scip, variables, start = build(request.model)
    accepted = None
    if request.model.has_start:
        solution = _solution(scip, variables, start)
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

    # A first solution is to be the solver's own.
    if request.model.completion is not None and not request.first_solution:
        # Cuts and conflicts cost time here, and save no node.
        scip.setSeparating(SCIP_PARAMSETTING.OFF)
        scip.setParam("conflict/enable", False)
        completer = _Completer(request.model.completion, variables, request.reported)
        scip.includeHeur(
            completer, "complete", "extends an LP's β", "c", timingmask=SCIP_HEURTIMING.AFTERLPLOOP
        )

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
    try:
        scip.optimizeNogil()
    except Exception as error:  # PySCIPOpt has no class for this one.
        if "LP solver" not in str(error):
            raise
        return Ending("numerical_trouble", accepted)  # Each incumbent has been reported.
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
