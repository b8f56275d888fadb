"""MPS and LP files as Pyomo models."""
