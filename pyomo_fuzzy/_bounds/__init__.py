"""Bounds on the ends of a cut, and the arguments that prove them. Everything here minimises, and names no solver."""
