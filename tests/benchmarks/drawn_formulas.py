"""Formulas drawn from a grammar of products, with rows at exact ages and dates."""

import random

import by_hand
import numpy as np

SEED = 1907
KINDS = ("expenses", "modified", "select", "spot", "guarantee", "reversion", "decrements")


def drawn(number, count):
    """A title, a formula, a basis and the rows. The kinds take turns."""
    from symact import Basis, Decrements, LifeTable, SelectTable, life, parse, sssm, sult, x

    pick, kind = random.Random(SEED + number).choice, KINDS[number % len(KINDS)]
    table, often = LifeTable(q=by_hand.Q), lambda: pick([1, 4, 12, 12])
    model, interest = pick(["table", "table", "sult"]), pick(["one rate", "8 rates"])
    age = "[x]" if kind == "select" else "x"
    status = pick([age, age, age, "joint(x, y)"]) if kind in ("expenses", "modified") else age
    timing = f"premium_m={often()}, benefit_m={pick([1, 12, 'oo'])}"
    c = pick([f"{name}({status}, n, pay=h, {timing})" for name in ("endowment", "term")])
    c = pick([c, c, f"whole_life({status}, pay=h, {timing})"])
    costs = "initial=300, yearly=40, per_premium=(0.3, 0.03), per_sum=0.001, settlement=150"
    gross = f"with_expenses(S*{c}, {costs})"
    usual = [f"V({c}, t)", f"V({gross}, t)", f"S*P({c})", f"S*adue({age}, defer=n, m={often()})"]
    choices = {
        "expenses": [f"V({gross}, t)", f"expense_reserve({gross}, t)", f"P({gross})"],
        "modified": [f"S*V(zillmer({c}, 0.025), t)", f"S*V(full_preliminary_term({c}), t)"],
        "guarantee": [
            f"S*adue(last(x + t, certain(h)), m={often()})",
            f"S*(adue(certain(h), m=12) + adue(x, defer=h, m=12))/adue(x, n, m={often()})",
            "S*abar(last(x, certain(h)))",
        ],
        "reversion": [
            f"S*(adue(x + t, m=12) + 0.6*adue(reversion(x + t, y + t), m={often()}))",
            f"S*aimm(reversion(x, y), m={often()})/adue(joint(x, y), h, m=12)",
            "S*abar(reversion(x, y))",
        ],
    }
    formula = parse(typed := pick(choices.get(kind, usual)))
    survival = table if model == "table" else sult
    if kind == "select":
        rates = {a: [by_hand.Q[a + k] * (0.5 + k / 10) for k in range(5)] for a in range(18, 81)}
        survival = SelectTable(rates, table) if model == "table" else sssm
    if kind == "decrements":
        yearly = Decrements(
            single={"death": table, "lapse": 0.04}, within=pick(["udd", "udd_single"])
        )
        exits = yearly if model == "table" else Decrements({"death": sult, "lapse": 0.04})
        formula = formula.xreplace({x: life(x, exits)})
    basis = Basis(survival, 0.03 if interest == "one rate" else None)
    if kind == "spot":
        basis, interest = Basis(survival, spot=[0.035 - 0.025 * 0.9**k for k in range(60)]), "curve"
    rows = _rows(count, kind == "select" and model == "table")
    names = {str(name) for name in formula.free_symbols} - ({"i"} if basis.i is not None else set())
    title = f"{kind}, {model}, {interest}: {typed.replace(costs, '...')}"
    return title, formula, basis, {name: rows[name] for name in rows if name in names}


def _rows(count, is_selected):
    """A select table has whole ages at entry."""
    draw = np.random.default_rng(SEED)
    days, n = draw.integers(30 * 365, 65 * 365, count), draw.integers(5, 31, count)
    return {
        "x": days // 365 if is_selected else days / 365,
        "y": (days + draw.integers(-3650, 3650, count)) / 365,
        "n": n,
        "h": draw.integers(2, n + 1),
        "t": draw.integers(0, 365 * n + 1) / 365,
        "S": 1000.0 * draw.integers(10, 500, count),
        "i": draw.choice(np.arange(1, 9) / 200, count),
    }
