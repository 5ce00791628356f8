"""The mixed-integer models, and Gurobi and SCIP behind one call."""
