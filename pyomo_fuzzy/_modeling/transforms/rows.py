"""Which rows a transformation has built on. Each test is put afterwards to the rows that were active before.

The numbers written in such a row live on elsewhere, in a bound or a new row. So `fuzzify` can no longer replace them.
"""

from typing import Any

from pyomo.core import value
from pyomo.repn import generate_standard_repn


def every(row: Any) -> bool:
    return True


def dropped(row: Any) -> bool:
    return not row.active


def settled(row: Any) -> bool:
    """All its variables are fixed."""
    return _is_short(row, 0, two_sided=False)


def linking(row: Any) -> bool:
    """It may pin one variable, or tie it to another."""
    return _is_short(row, 2, two_sided=True)


def _is_short(row: Any, most: int, two_sided: bool) -> bool:
    """Whether it is linear, in at most this many free variables."""
    try:
        if two_sided and (row.lower is None or row.upper is None):
            return False
        form = generate_standard_repn(row.body, compute_values=False, quadratic=False)
        return form.is_linear() and sum(value(a, exception=False) != 0 for a in form.linear_coefs) <= most
    except (ArithmeticError, TypeError, ValueError):  # then the transformation cannot have read it either
        return False
