"""Symbols that stand where a model's code expects numbers, and the record of where they became numbers after all.

They are the entries of `fuzzy_like`, and the Params that are named before a model is built. Like `internals.py`, this
package uses Pyomo's private parts.
"""
