import json
import os
import subprocess
import sys

import pytest

import symact

TRUE, FALSE, OPEN = "d == i*v", "d == i", "Sum(binomial(n, k)^2, (k, 0, n)) == binomial(2*n, n)"
SULT = ("--survival", "sult", "--interest", "5%")


@pytest.mark.parametrize(
    ("claims", "status"),
    [
        ([TRUE], 0),
        (["-d == -i*v"], 0),
        ([TRUE, FALSE], 1),
        ([OPEN, FALSE], 1),
        ([TRUE, OPEN], 3),
        ([FALSE, "d =="], 2),
    ],
)
def test_exit_status(command, claims, status):
    assert command("check", *claims)[0] == status


@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")],
)
def test_a_bad_line_is_reported_and_the_rest_checked(command, tmp_path, encoding, newline):
    path = tmp_path / "claims.txt"
    lines = ["# Intérêt", TRUE + "  # why", "", "adeu(x) == 1", FALSE]
    path.write_bytes(newline.join(lines).encode(encoding))
    status, out, err = command("check", path, "--json")
    found = [json.loads(line) for line in out.splitlines()]
    assert [(each["line"], each["verdict"]) for each in found] == [
        (2, "proved"),
        (4, "unread"),
        (5, "refuted"),
    ]
    assert found[0].keys() >= {"claim", "conditions", "seconds", "file"}
    assert found[0]["claim"] == TRUE
    assert (status, f"{path}:4: error: column 1" in err) == (2, True)


def test_given_and_steps(command):
    status, out, _ = command(
        "check", "q(x, t) == t*q(x)", "--given", "udd", "--given", "t < 1", "--steps"
    )
    assert status == 0
    assert "ₜq_x = t q_x    [uniform deaths]" in out


def test_a_rate_that_may_lack_its_per_cent_sign_gets_a_warning(command):
    assert "write 5% for a percentage" in command("eval", "v", "--interest", "5")[2]


def test_eval_and_latex(command):
    assert command("eval", "adue(40)", *SULT) == (0, "18.4577565717\n", "")
    assert json.loads(command("eval", "adue(x)", *SULT, "--at", "x=40", "--json")[1]) == {
        "value": pytest.approx(18.4577565717)
    }
    assert command("eval", "1/3", "--digits", "20")[1] == "0." + "3" * 20 + "\n"
    assert (
        command(
            "eval", "mu(0.5)", "--survival", "LifeTable(q=(0.75, 1))", "--given", "constant_force"
        )[1]
        == "1.38629436112\n"
    )
    assert command("latex", "-adue(x)")[1] == "-\\ddot{a}_{x}\n"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("x,n\n1.5,2\n3,4\n", "x,n,value\n1.5,2,3\n3,4,12\n"),
        ("Policies\n\nid;x;n\n=a();1,5;3\n", "id;x;n;value\n'=a();1,5;3;4,5\n"),
        ('n\tx\t\n"2"\t50%\t\n\n', "n\tx\tvalue\n2\t50%\t1\n"),
    ],
)
def test_rows(command, tmp_path, content, expected):
    (tmp_path / "rows.csv").write_text(content)
    assert command("eval", "x*n", "--rows", tmp_path / "rows.csv") == (0, expected, "")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,n\n40,10\n40,2.5\n", "rows.csv:3: adue(x, n) needs whole(n)"),
        ("x,n\n40,\n", "rows.csv:2: n must be a plain number"),
        ("x;n\n40;1,000\n", "rows.csv:2: n must be a plain number"),
        ("x,n\n40,5,10\n", "rows.csv:2: 3 values under 2 headings"),
        ("x,term\n40,5\n", "no column 'n'"),
        ("x,n,n\n40,5,6\n", "two columns named n"),
        ("id,x,n\na,40,5\nTotal,40,5\n", "rows.csv:3: this is a row of totals"),
        ("", "needs a header"),
    ],
)
def test_bad_rows(command, tmp_path, content, message):
    (tmp_path / "rows.csv").write_text(content)
    status, out, err = command("eval", "adue(x, n)", *SULT, "--rows", tmp_path / "rows.csv")
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "missing.txt"], "cannot read missing.txt"),
        (["check", TRUE, "--step"], "no such option"),
        (["check", TRUE, "--given", "t <"], "column 4"),
        (["check", TRUE, "--timeout", "0"], "time limit"),
        (["check", "9^9^9 == 1"], "at most"),
        (["eval", "Sum(k, (k, 0, oo))"], "diverges"),
        (["eval", "adue(40)", "--survival", "sutl"], "--survival: 'sutl' is no survival model"),
        (["eval", "v", "--interest", "-1"], "above -100%"),
        (["eval", "x", "--at", "x"], "not of the form x=40"),
        (["eval", "q(40)", "--survival", "no (1).csv"], "cannot read no (1).csv"),
        (["eval", "q(40)", "--survival", "sult", "--pick", "sex=f"], "is for a table file"),
        (["eval", "v", "--interest", "5%", "--force", "5%"], "not both"),
        (["table", "t.csv", "--pick", "female"], "not of the form sex=female"),
        (["latex", "import os"], "column 8"),
        (["latex", "a\x1b[2J"], "unexpected character"),
    ],
)
def test_bad_input(command, arguments, message):
    status, out, err = command(*arguments)
    assert (status, out) == (2, "")
    assert message in err
    assert "\x1b" not in err


def test_interest_that_is_no_level_rate(command):
    assert command("eval", "v", "--force", "log(2)") == (0, "0.5\n", "")
    assert command("eval", "adue(certain(3))", "--interest", "(25%, 100%)") == (0, "2.2\n", "")
    assert "write 4% for" in command("eval", "adue(certain(3))", "--interest", "(3%, 4)")[2]


def test_a_table_file(command, tmp_path):
    (path := tmp_path / "t.csv").write_text("\x1b[2J\nage,qx male,qx female\n98,.3,.2\n99,.6,.5\n")
    women = (path, "--pick", "sex=female")
    status, out, err = command("eval", "adue(98)", "--interest", "0", "--survival", *women)
    assert (status, out) == (0, "2.2\n")  # 1 + 0.8 + 0.8*0.5
    assert "closed with q = 1 at age 100" in err
    assert (
        command("eval", "e_curtate(98)", "--survival", *women, "--close", "replace")[1] == "0.8\n"
    )
    assert command("eval", "q(98, 0.5)", "--survival", *women)[1] == "0.1\n"
    assert "sex: male, female" in command("table", path)[2]
    out = command("table", *women)[1]
    assert "life table, ages 98 to 99" in out
    assert "column C ('qx female')" in out
    assert "\x1b" not in out
    found = json.loads(command("table", *women, "--interest", "0", "--json")[1])
    assert found["columns"]["Nx"] == pytest.approx([220_000, 120_000, 40_000])


def test_the_table_of_a_law(command):
    found = json.loads(command("table", "DeMoivre(4)", "--json")[1])
    assert found["columns"]["qx"] == pytest.approx([1 / 4, 1 / 3, 1 / 2, 1])


def test_as_a_process_on_a_terminal_without_unicode():
    def run(*arguments):
        environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
        return subprocess.run(
            [sys.executable, *arguments], capture_output=True, env=environment, check=True
        ).stdout.decode()

    assert run("-m", "symact", "--version").strip() == f"symact {symact.__version__}"
    assert "ä_x" in run("-m", "symact", "check", "A(x) == 1 - d*adue(x)")
    assert (
        run("-c", "import sys, symact.cli.main; print('numpy' in sys.modules)").strip() == "False"
    )


@pytest.mark.parametrize(
    "code",
    [
        "symact.check('A(x) == 1 - d*adue(x)'); assert 'symact.models' not in sys.modules",
        "assert symact.check('mean(lifetime(x)) == e_complete(x)')",
        "assert 'gsp' in dir(symact) and not hasattr(symact, 'missing')",
        "from symact import *; gsp, adue",
    ],
)
def test_models_are_imported_on_first_use(code):
    subprocess.run(
        [sys.executable, "-c", f"import sys, symact.cli.check_command; {code}"], check=True
    )
