"""Choosing levels so that straight lines between their cuts follow the membership curve."""

import numpy as np

from .._program.intervals import quiet
from .._program.tolerances import EXACT

FIRST_LEVELS = [0.0, 0.22, 0.5, 0.79, 1.0]  # uneven, or an even staircase could pass for a straight line


@quiet
def next_levels(levels: np.ndarray, sides: np.ndarray, tol: float, jumps: bool) -> list[float]:
    """A level within each step on which a side may be off by more than `tol`, in level or as a share of the width.

    The neighbouring steps, drawn on, miss a step's far ends by some amount each. Where a side bends one
    way they fence it in, and so bound the error. Where it bends both ways, or where it may
    have `jumps`, the larger miss stands for it.
    """
    step, finite = np.diff(levels), sides[np.isfinite(sides)]
    width, noise = (np.ptp(finite), 4 * EXACT * np.abs(finite).max()) if len(finite) else (0.0, 0.0)
    split = np.zeros(len(step), bool)
    for values in sides:
        slope = np.diff(values) / step
        bend = np.concatenate(([np.nan], np.diff(slope), [np.nan]))
        left, right = (np.where(np.isfinite(each), each, np.nan) * step for each in (bend[:-1], bend[1:]))
        miss = np.fmax(np.abs(left), np.abs(right))
        if not jumps:
            miss = np.where(left * right > 0, np.abs(left * right / (left + right)), miss)
            miss[(np.abs(left) <= noise) | (np.abs(right) <= noise)] = 0.0
        rise = np.abs(np.diff(values))
        allowed = np.maximum(tol * np.minimum(np.abs(slope), width), 4 * noise)
        split |= np.isinf(rise) | (np.fmin(miss, rise) > allowed)
    # A side is monotone, so on a step no longer than tol its membership is within tol whatever it does.
    return np.round(levels[:-1] + step * (0.47 if jumps else 0.5), 6)[split & (step > tol)].tolist()
