"""A network to a plan: formulation, solvers and audit."""
