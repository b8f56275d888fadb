"""Draws docs/questions.png from the model in the README."""

import re
from pathlib import Path

import matplotlib.pyplot as plt

import pyomo_fuzzy as pf

ROOT = Path(__file__).resolve().parents[2]

scope = {}
exec(re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.S)[1], scope)
model = scope["m"]

answers = {
    "What will it cost?": pf.solve(model),
    "Which decisions hold?": pf.ranges(model),
    "Which plan to run?": pf.price_of_safety(model),  # pf.decide at each level
}
figure, panels = plt.subplots(1, 3, figsize=(13, 4), width_ratios=[1, 1.15, 1], layout="constrained")
figure.get_layout_engine().set(wspace=0.06)
for (question, answer), ax in zip(answers.items(), panels, strict=True):
    answer.plot(ax)
    ax.set_title(question, loc="left", fontsize=19, fontweight="bold", pad=28)
    ax.set_xlabel(re.sub(r"(?<=\.) | (?=\()", "\n", ax.get_xlabel()))  # a panel is narrower than a plot of its own
figure.savefig(ROOT / "docs" / "questions.png", dpi=120)
