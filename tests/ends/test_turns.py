"""Whose turn is next, and for how long, on a clock that stands still."""

import math

from pyomo_fuzzy._ends.turns import Turns, short_turns

A, B, C, D = ((True, k) for k in range(4))


class Stopped:
    """Its `within` gives the seconds themselves."""

    def left(self):
        return 12.0

    def within(self, seconds):
        return seconds


def test_the_first_turns_do_not_grow_with_the_time_limit():
    for tiny in (True, False):
        turns = short_turns(tiny, 0.1, 60)
        assert turns == short_turns(tiny, 0.1, 6000) == sorted(turns)
        assert turns[0] <= 1 and turns[-1] == math.inf


def test_a_turn_is_short_only_while_there_is_time_for_longer_ones():
    assert Turns({A: 1, B: 2}, 1, 1.0, Stopped()).take() == (A, 1.0)
    assert Turns({A: 1, B: 2}, 1, 5.0, Stopped()).take() == (A, 6.0)


def test_two_lanes_double_the_share_unless_the_ends_must_queue():
    assert Turns({A: 1, B: 2, C: 3, D: 4}, 2, math.inf, Stopped()).take() == (A, 6.0)
    assert Turns({A: 1, B: 1, C: 1, D: 1}, 2, math.inf, Stopped()).take() == (A, 3.0)


def test_ends_with_one_need_never_run_at_once():
    turns = Turns({A: "solver", B: "solver", C: "other"}, 2, 1.0, Stopped())
    assert [turns.take()[0], turns.take()[0], turns.take()] == [A, C, None]
    turns.finish(A)
    assert [turns.take()[0], turns.take()] == [B, None]
