"""Running a sweep on other processes or machines. They get the compiled arrays, never the model."""

import math
import os
import pickle
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from .._bounds.found import Found
from .._bounds.proof import Key
from .._common.errors import FuzzyError, warn
from .._solvers.clock import Clock
from .job import Job
from .ranging import Ranging, Side
from .sweep import Sweep

_LAST_WORDS = 1.5  # seconds that workers get to hand in what they have, after Ctrl-C or the time limit


class LocalPool:
    """Unlike multiprocessing, loky neither forks solver threads nor runs the user's script again."""

    def __init__(self, workers: int) -> None:
        from loky import ProcessPoolExecutor

        self._pool = ProcessPoolExecutor(workers)
        self._futures: list[Future] = []

    def submit(self, *call: Any) -> Future:
        self._futures.append(self._pool.submit(*call))
        return self._futures[-1]

    def close(self) -> None:
        """Workers that are killed leave a warning about their semaphores, so only busy ones are."""
        self._pool.shutdown(kill_workers=any(each.cancelled() or not each.done() for each in self._futures))


def width_of(executor: Any) -> int:
    """How many tasks an executor runs at once, as far as it says."""
    if hasattr(executor, "nthreads"):  # a Dask Client
        return max(sum(executor.nthreads().values()), 1)
    if hasattr(client := getattr(executor, "_client", None), "nthreads"):
        return width_of(client)
    return getattr(executor, "_max_workers", None) or os.cpu_count() or 1


def run_on(executor: Any, width: int, sweep: Sweep, clock: Clock, tick: Callable[[], Any]) -> None:
    """Each task is a run of neighbouring levels on one side, so that it solves warm. A lost one is solved here."""
    places, runs = sweep.take_new(), []
    if not places:
        return
    for worst in sweep.ends:
        cuts = [k for side, k in places if side == worst]
        runs += [
            (worst, run.tolist()) for run in np.array_split(cuts, min(width if width % 2 else width // 2, len(cuts)))
        ]
    payload = pickle.dumps(_portable(sweep.job, sweep.keys), pickle.HIGHEST_PROTOCOL)

    def take(task: int, ends: list[Found]) -> None:
        for k, found in zip(runs[task][1], ends, strict=True):
            sweep.ends[runs[task][0]][k] = found
            tick()

    tasks = [(_find_ends, payload, worst, [sweep.keys[k] for k in cuts]) for worst, cuts in runs]
    for task in _run_tasks(executor, width, tasks, clock, take):
        sweep.put_back([(runs[task][0], k) for k in runs[task][1]])
    sweep.run(clock, tick)


def range_on(executor: Any, width: int, ranging: Ranging, clock: Clock, tick: Callable[[], Any]) -> None:
    """Each task has a share of the quantities, and does for itself the work that serves them all."""
    job, keys = ranging.job, ranging.keys
    shares = [share for k in range(width) if (share := ranging.wanted[k::width])]
    payload = pickle.dumps(replace(job, model=_portable(job.model, keys)), pickle.HIGHEST_PROTOCOL)

    def take(_: int, ends: dict[Side, list[Found]]) -> None:
        ranging.adopt(ends)
        for _side in ends:
            tick()

    if _run_tasks(executor, width, [(_find_ranges, payload, share, keys) for share in shares], clock, take):
        ranging.run(clock, tick)


def _run_tasks(
    executor: Any, width: int, tasks: list[tuple], clock: Clock, take: Callable[[int, Any], None]
) -> list[int]:
    """A task is a function and its arguments, to which a clock is added. Returns those that were lost."""
    waves = math.ceil(len(tasks) / width)
    times = clock.left(searching=False) / waves, clock.left() / waves, time.time() + clock.left(searching=False)
    submit = executor.get_executor().submit if hasattr(executor, "get_executor") else executor.submit
    pending: dict[Future, int] = {}
    lost: dict[int, BaseException] = {}

    def gather(seconds: float, when: str = FIRST_COMPLETED) -> None:
        for future in wait(pending, seconds, when).done:
            task = pending.pop(future)
            try:
                take(task, future.result())
            except FuzzyError:
                raise
            except Exception as error:
                lost[task] = error

    try:
        for task, call in enumerate(tasks):
            try:
                # The token keeps Dask from taking an earlier call's answer for this one.
                pending[submit(_work, times, os.urandom(8), *call)] = task
            except RuntimeError as error:  # a pool that is broken or shut down
                lost[task] = error
        while pending and clock.left(searching=False):
            gather(0.1)
        gather(_LAST_WORDS / 5, "ALL_COMPLETED")
    except KeyboardInterrupt:
        gather(_LAST_WORDS, "ALL_COMPLETED")
        raise
    finally:
        for future in pending:
            future.cancel()
    for first in list(lost.values())[:1]:
        cause = f"{type(first).__name__}: {' '.join(str(first).split())[:200]}"
        warn(f"The executor lost {len(lost)} of {len(tasks)} tasks ({cause}), so they were solved in this process.")
    return list(lost)


def _portable(job: Job, keys: list[Key]) -> Job:
    """It travels as bytes, so that each task has a copy of its own even in a pool of threads."""
    if not (job.solver is None or isinstance(job.solver, str)):
        raise FuzzyError("A solver instance cannot be sent to workers. Give solver= its name, and solver_options.")
    return replace(job, family=job.family.tabulated(sorted({level for key in keys for level in key})), lanes=False)


def _work(times: tuple[float, float, float], token: bytes, function: Callable[..., Any], *arguments: Any) -> Any:
    limit, budget, deadline = times
    # The wait in the queue counts too, as far as this machine's clock can be believed.
    limit = min(limit, max(deadline - time.time(), limit / 10))
    return function(*arguments, Clock(limit, min(budget, 0.94 * limit)))


def _find_ends(payload: bytes, worst: bool, keys: list[Key], clock: Clock) -> list[Found]:
    sweep = Sweep(pickle.loads(payload), keys, (worst,))
    with suppress(KeyboardInterrupt):
        sweep.run(clock)
    return sweep.ends[worst]


def _find_ranges(payload: bytes, wanted: list[int], keys: list[Key], clock: Clock) -> dict[Side, list[Found]]:
    ranging = Ranging(pickle.loads(payload), keys, wanted)
    with suppress(KeyboardInterrupt):
        ranging.run(clock)
    return {(k, upper): ranging.ends((k, upper)) for k in wanted for upper in (False, True)}
