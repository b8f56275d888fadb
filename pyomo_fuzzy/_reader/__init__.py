"""The one reading of a Pyomo model."""
