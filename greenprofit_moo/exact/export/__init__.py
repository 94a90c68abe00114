"""The MILP as a file for other solvers."""
