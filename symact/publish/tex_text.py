"""Any text, as LaTeX that prints just that text."""

import unicodedata

_SPECIAL = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}",
    '"': r"\textquotedbl{}", "[": "{[}", "]": "{]}", "\xa0": "~", "\u202f": r"\,", "\u2009": r"\,",
}  # fmt: skip
_MATH = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ≤≥≠≈−∞ℓ→∂∑∫√′",
        """alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
        tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega le ge ne
        approx mathord- infty ell to partial sum int surd prime""".split(),  # noqa: SIM905
        strict=True,
    )
)
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        "`'^~=u.\"rHvdck",
        strict=True,
    )
)
_SCRIPTS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}


def escaped(words: str) -> str:
    shown = "".join(map(_character, unicodedata.normalize("NFC", words)))
    return shown.replace("--", "-{}-").replace("--", "-{}-").replace(",,", ",{},")


def _character(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if character in _MATH:
        return rf"\ensuremath{{\{_MATH[character]}}}"
    if character < "\u0180":  # LaTeX knows Latin-1 and Latin Extended-A
        return character
    tag, _, code = unicodedata.decomposition(character).partition(" ")
    if tag in _SCRIPTS and " " not in code:
        return f"{_SCRIPTS[tag]}{{{_character(chr(int(code, 16)))}}}"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if not marks or character in "șțȘȚ" or not all(mark in _ACCENTS for mark in marks):
        return character
    letter = _character(letter)
    for mark in marks:
        letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
    return letter
