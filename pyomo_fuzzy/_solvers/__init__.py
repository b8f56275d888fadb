"""One file a solver, and the checks that every answer passes."""
