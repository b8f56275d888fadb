"""Small random models that mix every feature, and what is wrong with a result for one."""

import itertools
import math
import random
import re

from support import close, crisp_optimum


def draw(seed, nonlinear=False):
    """3 variables, 2 rows and up to 5 entries, which may be used several times."""
    rng = random.Random(seed)
    params = {}
    for k in range(rng.randint(1, 5)):
        peak, spread = rng.uniform(-3, 4), rng.choice((0.3, 1, 2))
        params[f"p{k}"] = sorted(round(peak + rng.uniform(-spread, spread), 2) for _ in range(rng.choice((2, 3, 4))))
    shape = rng.choice(("linear", "linear", "convex", "any"))
    slots = [f"({round(rng.uniform(-3, 4), 1) or 1})" for _ in range(11 + 2 * (shape == "any") + 2 * nonlinear)]
    uses = [*params, *rng.choices(list(params), k=rng.choice((0, 0, 1, 2)))]
    for place, name in zip(rng.sample(range(len(slots)), len(uses)), uses, strict=True):
        slots[place] = rng.choice((name, name, name, f"(-{name})", f"(1 - {name})"))
    number = iter(slots)

    ranges = [(0, 6), (-5, 5), (-5, 5), (-4, 0), (-2, 7)]
    ranges += [(0, None), (None, None)] if shape != "any" and not nonlinear and rng.random() < 0.3 else []
    integers = rng.random() < 0.4
    variables = {name: [*rng.choice(ranges), "int" if integers and rng.random() < 0.45 else "real"] for name in "xyz"}
    for limits in variables.values():
        if limits[2] == "int" and limits[1] is None:
            limits[:2] = -3, 3
    objective, sense = " + ".join(f"{next(number)}*{name}" for name in "xyz"), rng.choice(("min", "max"))
    rows = []
    for k in range(2):
        body, limit = " + ".join(f"{next(number)}*{name}" for name in "xyz"), next(number)
        if nonlinear and k == 0:
            body += f" + {next(number)}*" + rng.choice(("x**2/4", "x*z/4", "exp(y/4)", "log(z + 6)"))
        forms = ("{} <= {}", "{} >= {}", "{} == {}", "{} == {}", "between(-1, {} - {}, 2)")
        rows.append(rng.choice(forms).format(body, limit))
    if shape == "convex":
        objective += (" + " if sense == "min" else " - ") + "(x**2 + x*y + 0.5*y**2 + 0.3*z**2)"
    elif shape == "any":
        objective += f" + {next(number)}*x*y + {next(number)}*z**2"
    if nonlinear:
        objective += " + " + rng.choice(("exp({}*x/6)", "(y - {})**2", "{}/(z + 7)", "sqrt(x + 6)*{}")).format(
            next(number)
        )
    return {"sense": sense, "objective": objective, "constraints": rows, "params": params, "vars": variables}


def rewritten(spec, seed):
    """(the same model in other words, the factor on its objective).

    Rows are multiplied by 1e-6 to 1e6 and reordered, variables are in units of 1e-3 to 1e4 and from other origins, and
    the objective is multiplied by 1e-4 to 1e5. Each old variable is ``unit * (new - origin)``.
    """
    rng, variables, formulas = random.Random(f"rewritten {seed}"), {}, {}
    for name, (low, high, kind) in spec["vars"].items():
        unit = 1 if kind == "int" else 10 ** rng.uniform(-3, 4)
        origin = rng.choice((0, 1, 1)) * rng.choice((-1, 1)) * round(10 ** rng.uniform(0, 4)) / unit
        variables[name] = [None if limit is None else limit / unit + origin for limit in (low, high)] + [kind]
        formulas[name] = f"({unit!r}*({name} - {origin!r}))"

    def reworded(text):
        return re.sub(r"\b[xyz]\b", lambda found: formulas[found[0]], text)

    rows = []
    for row in spec["constraints"]:
        factor = 10 ** rng.uniform(-6, 6)
        between = re.fullmatch(r"between\((.*)\)", row)
        parts = between[1].split(",") if between else re.split("(<=|>=|==)", row)
        parts = [part if part in ("<=", ">=", "==") else f"{factor!r}*({reworded(part)})" for part in parts]
        rows.append(f"between({', '.join(parts)})" if between else " ".join(parts))
    rng.shuffle(rows)
    factor = 10 ** rng.uniform(-4, 5)
    objective = f"{factor!r}*({reworded(spec['objective'])})"
    return {**spec, "objective": objective, "constraints": rows, "vars": variables}, factor


def changes(cut, other, factor):
    """Every way in which the cut of a rewritten model contradicts that of the original."""
    for side, sign in (("lower", -1), ("upper", 1)):
        old, new = getattr(cut, side), getattr(other, side)
        for value, bound in ((old.value, new.bound / factor), (new.value / factor, old.bound)):
            if sign * value > sign * bound and value != close(bound):
                yield f"{side}: {old} became {new}, with the factor {factor:g}"
                break


def faults(spec, model, cut, samples=12, skip=False):
    """Every way in which the cut disagrees with crisp solves at its own scenarios, at corners and inside."""
    rng, names = random.Random(0), list(spec["params"])
    box = [model.component(name).number().cut(cut.alpha) for name in names]
    corners = list(itertools.product(*box))
    points = rng.sample(corners, min(len(corners), 2 * samples))
    points += [[rng.choice((*span, rng.uniform(*span), rng.uniform(*span))) for span in box] for _ in range(samples)]
    values = [crisp_optimum(spec, dict(zip(names, point, strict=True))) for point in points]
    no_plan = math.inf if spec["sense"] == "min" else -math.inf
    values = [value for value in values if value is not None and not (skip and value == no_plan)]
    for side, end, sign in (("lower", cut.lower, -1), ("upper", cut.upper, 1)):
        if end.status == "error":
            yield f"{side}: {end.message}"
        if not math.isnan(end.value):
            if not all(low <= end.scenario[name] <= high for name, (low, high) in zip(names, box, strict=True)):
                yield f"{side}: the scenario lies outside the cut"
            if (again := crisp_optimum(spec, end.scenario)) is not None and end.value != close(again, 1e-4):
                yield f"{side}: the value is {end.value}, and a crisp solve gives {again}"
        for value in values:
            if sign * value > sign * end.bound and value != close(end.bound):
                yield f"{side}: a scenario gives {value}, beyond the bound {end.bound}"
                break
