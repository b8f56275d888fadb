"""The benchmarks run, at a tiny size, and all their contenders agree. Nothing here is timed."""

import subprocess
import sys
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        ("speed.py --scale 0.003 --contenders floor ours hand_loop primal_upper liu_upper", "Example 4.1 grid"),
        ("overheads.py --entries 100", "building 100 entries"),
        ("plans.py --tiny", "Depots, 3 sites"),
        ("ranges.py --size 3 --seeds 1 --samples 20 --small 1", "54 of 54 bounds finite, 100.0% exact"),
        ("proofs.py --only random --seeds 0 3", "6 of 6 ends exact, 0 faults"),
        ("proofs.py --only ordinary --sizes 1 --seconds 0.2", "| pools |"),
    ],
)
def test_a_benchmark_runs(arguments, printed):
    if "overheads" in arguments and sys.platform != "linux":
        pytest.skip("it reads its memory from /proc")
    done = subprocess.run([sys.executable, *arguments.split()], cwd=BENCHMARKS, capture_output=True, text=True)
    assert (done.returncode, printed in done.stdout) == (0, True), done.stdout + done.stderr
