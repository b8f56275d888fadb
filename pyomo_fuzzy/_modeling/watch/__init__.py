"""Symbols that stand where a model's code expects numbers, and the record of where they became numbers after all.

They are the entries of `fuzzy_like`, and the Params that are named before a model is built. Like `internals.py`, this
package uses Pyomo's private parts.

If a build by the command or by `create_instance` fails on a symbol, it runs a second time with plain numbers, and each
place that takes one gets a warning. So does a Param that is computed from an entry and then given fuzzy numbers of its
own, since the two vary independently, and an entry that the model never uses.
"""
