"""Ctrl-C during a long proof, through the real command."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

MODEL = """
import runpy, sys
model = runpy.run_path({example!r})["inventory"](1000, 30000)
print("built", file=sys.stderr, flush=True)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_the_ends_found_so_far_are_printed_and_saved(tmp_path):
    example = Path(__file__).parents[2] / "examples" / "inventory.py"
    (tmp_path / "m.py").write_text(MODEL.format(example=str(example)))
    command = [Path(sys.executable).with_name("pyomo"), "fuzzy", "m.py", "--alpha", "0,1", "--json", "out.json"]
    with subprocess.Popen(
        [*command, "--time-limit", "3000"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits SIG_IGN
    ) as process:
        try:
            assert process.stderr.readline() == "built\n"
            time.sleep(8)
            process.send_signal(signal.SIGINT)
            printed, said = process.communicate(timeout=120)
        finally:
            process.kill()
    saved = json.loads((tmp_path / "out.json").read_text())
    assert (process.returncode, saved["interrupted"]) == (130, True)
    assert [cut["upper"]["status"] for cut in saved["cuts"]] == ["unproven", "optimal"]
    assert "interrupted" in printed
    assert "Traceback" not in said
