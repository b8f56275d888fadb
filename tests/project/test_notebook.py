"""The example notebook, in a real kernel."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[2] / "examples" / "bakery.ipynb"


def cost(orders, flour, oven):
    """The new oven is the cheapest for each loaf, then the old one, and then the hired one."""
    loaves = orders * (1.2 * 6000 + 9000 + 1.4 * 3000)
    baking = 46 * 60 + 38 * 80 + 70 * (loaves - 60 * 150 - 80 * 110) / 130
    return flour * orders * (0.42 * 6000 + 0.30 * 9000 + 0.55 * 3000) + oven * baking


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_it_takes_a_pandas_model_to_a_report(tmp_path):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.output_type for output in outputs] == ["execute_result"] * 5, "a cell has printed or warned"
    result, drivers, plan = (output.data["text/html"] for output in outputs[2:])
    assert all("<table" in html and "<img" in html for html in (result, drivers, plan))
    assert all(f">{end:,.6g}<" in result for end in (cost(0.9, 0.85, 0.95), cost(1.2, 1.15, 1.05)))
    assert "breads[white,orders]" in drivers
    assert "breads[white,orders]" in (tmp_path / "bakery.html").read_text(encoding="utf-8")
