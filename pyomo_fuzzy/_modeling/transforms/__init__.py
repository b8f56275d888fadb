"""Pyomo's transformations on a model with fuzzy data.

A transformation that never asks for an entry's number does the same in every scenario, so its result is right in all
of them. One that asks gets the peak. So each transformation runs under a guard, which

1. puts up the shield that `table` gives it, if any, so that it has no cause to ask;
2. hears which entries it asks for all the same;
3. leaves a mark on the model if it asked and also changed the model. The reader refuses a model with such a mark.

Steps 2 and 3 need no knowledge of the transformation, so they cover those that are not in the table too.
Where the table says which rows a transformation builds on, the mark also lists those, and `fuzzify` refuses them.

Where a transformation is applied to one Block, or builds a new model, asking is enough for a mark. A mark also counts
for a mutable Param that is made fuzzy later. `revert` lifts the marks of `deactivate_trivial_constraints`,
`detect_fixed_vars` and `propagate_fixed_vars` with ``tmp=True``.
"""
