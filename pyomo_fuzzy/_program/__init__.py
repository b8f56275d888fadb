"""A model as plain arrays, and what can be proven of it without a solver. Nothing here knows Pyomo."""
