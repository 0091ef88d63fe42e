"""`symact derive`."""

import json
from pathlib import Path

import pytest

from symact import check

RETROSPECTIVE = "V(endowment(x, n), t) == V_retro(endowment(x, n), t)"


def test_the_readme_shows_what_the_command_prints(command):
    status, out, _ = command("derive", RETROSPECTIVE)
    assert status == 0
    assert out in (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")


def test_the_json_is_that_of_check_with_steps(command):
    derived = json.loads(command("derive", RETROSPECTIVE, "--json")[1])
    checked = json.loads(command("check", RETROSPECTIVE, "--steps", "--json")[1])
    assert derived | {"seconds": 0} == checked | {"seconds": 0}
    assert len(derived["steps"][1]["uses"]) == 2
    assert all(check(use) for step in derived["steps"] for use in step["uses"])


def test_latex_is_an_aligned_display(command):
    arguments = ("A_term(x, n)", "--using", "Mx", "--using", "Dx", "--latex")
    rows = command("derive", *arguments)[1].splitlines()
    assert (rows[0], rows[-1]) == (r"\begin{align*}", r"\end{align*}")
    assert r"&= \frac{M_{x} - M_{x+n}}{D_{x}} && \text{commutation functions}" in rows[-2]


def test_a_file_with_given_and_deep(command, tmp_path):
    (path := tmp_path / "claims.txt").write_text("mu(x + t) == q(x)/(1 - t*q(x))\nA(x) == 2\n")
    status, out, _ = command("derive", path, "--given", "udd", "--given", "t < 1", "--deep")
    assert status == 1
    assert "Lemma (uniform deaths):" in out
    assert "refuted: A_x = 2" in out


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["A(x"], 2, "column 4"),
        (["d == i*v", "--latex", "--json"], 2, "choose --latex or --json"),
        (["d == i*v", "--step"], 2, "no such option"),
        (["A(x)", "--using", "q(x)"], 3, "not determined"),
        (["limit(adue(x, n), n, oo) == adue(x)"], 0, "the prover's own trace"),
    ],
)
def test_when_there_is_no_chain(command, arguments, status, words):
    found, out, errors = command("derive", *arguments)
    assert found == status
    assert words in out + errors
