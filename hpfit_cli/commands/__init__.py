"""The Click commands. Each imports its machinery when it runs, so that `--help` is instant."""

SOLVERS = ("auto", "gurobi", "scip")
