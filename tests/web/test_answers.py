"""The page's answers, without a browser."""

import json
import subprocess
import sys

import pytest

from symact.web.answers import answer


def ask(task, **fields):
    blocks = []
    answer(task, json.dumps(fields), lambda block: blocks.append(json.loads(block)))
    return [block for block in blocks if block["kind"] != "progress"]


def test_a_proof_has_a_chain_whose_lemmas_open():
    verdict, *_, chain = ask("check", claim="P(whole_life(x)) == d*A(x)/(1 - A(x))")
    assert verdict["runs"][0] == {"words": "proved"}
    assert chain["copy"].startswith(r"\begin{align*}")
    lemma = chain["rows"][-1]["uses"][0]["claim"]
    assert ask("lemma", claim=lemma)[0]["kind"] == "chain"


def test_a_refutation_has_its_repair():
    blocks = ask("check", claim=r"A_x = 1 - i \ddot{a}_x")
    assert "refuted" in blocks[0]["style"]
    assert blocks[-1]["copy"].replace(r"\,", "").replace(" ", "") == r"A_{x}=1-d\ddot{a}_{x}"


def test_too_few_givens_say_what_is_missing():
    first, second = ask("solve", target="A(x)", givens="adue(x) == 12")
    assert first["runs"][0] == {"words": "not determined"} and {"latex": "i"} in second["runs"]


def test_a_plot_leaves_gaps_where_there_is_no_value():
    fields = {"variable": "t", "start": "0", "end": "4", "interest": "0"}
    plot, gap = ask("plot", formulas="V(pure_endowment(0, 2), t)", **fields)
    assert plot["places"] == [0, 1, 2, 3, 4]
    assert plot["lines"][0]["values"] == [0, pytest.approx(0.5, abs=1e-3), 1, None, None]
    assert "no value" in gap["runs"][0]["words"]


def test_bad_input_is_an_error_in_words():
    (block,) = ask("check", claim="adeu(x) == 1")
    assert block["style"] == "error" and "did you mean 'adue'" in block["runs"][0]["words"]


def test_the_page_needs_no_compiled_library():
    code = """
import json, sys
sys.modules.update(dict.fromkeys(["numpy", "scipy", "click", "matplotlib", "pandas"]))
from symact.web.answers import answer
for task, fields in {
    "check": {"claim": "variance(present_value(A(x))) == A(x, moment=2) - A(x)^2"},
    "solve": {"target": "i", "givens": "adue(40) == 18\\nsult"},
    "notes": {"text": "$d = i v$"},
}.items():
    answer(task, json.dumps(fields), print)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    styles = [json.loads(line).get("style") for line in done.stdout.splitlines()]
    assert "error" not in styles and styles.count("verdict proved") == 3
