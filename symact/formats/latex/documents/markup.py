"""Each kind of document as LaTeX-like text, with every line where it was."""

import json
import re
from collections.abc import Iterator

from symact.errors import SymactError

KINDS = {
    **dict.fromkeys((".tex", ".ltx", ".latex"), "latex"),
    **dict.fromkeys((".md", ".markdown", ".qmd", ".rmd"), "markdown"),
    ".rst": "rst",
    ".ipynb": "notebook",
}
HINT = "\x01"  # starts a comment addressed to symact, which then runs to the next one of these

_VERBATIM = "verbatim|Verbatim|lstlisting|minted|comment|tikzpicture"
_NOT_LATEX = re.compile(
    rf"""\\begin\{{({_VERBATIM})\*?\}} .*? (?:\\end\{{\1\*?\}}|\Z)
      | \\verb\*?([^\sA-Za-z]) [^\n]{{0,500}}? \2 | \\iffalse\b .*? (?:\\fi\b|\\else\b|\Z)
      | \\end\{{document\}} .* | (?P<kept>\\.) | %[^\n]*""",
    re.VERBOSE | re.DOTALL,
)
_NOT_PROSE = re.compile(
    r"""<!-- .*? (?:-->|\Z) | %+[ ]*symact: [^\n]*
      | (?:\{math\}|\$) `(?P<math>[^`\n]{1,2000})` \$? | (`{1,2})[^`\n]{1,2000}\2""",
    re.VERBOSE | re.DOTALL,
)


def _blank(text: str) -> str:
    """Only its hints stay. What is blanked out is no empty line, and so ends no paragraph."""
    hint = re.match(r"(?:%+|<!--|\.\.)\s*symact:(.*?)(?:-->)?$", text.strip(), re.DOTALL)
    return (f"{HINT}{' '.join(hint[1].split())}{HINT}" if hint else "") + "\n" * text.count("\n")


def _latex(text: str) -> str:
    def kept(match: re.Match[str]) -> str:
        return match["kept"] or _blank(match.group()) or "\f"

    return _NOT_LATEX.sub(kept, text)


def _markdown(text: str) -> str:
    def kept(match: re.Match[str]) -> str:
        return rf"\({match['math']}\)" if match["math"] else _blank(match.group())

    return _NOT_PROSE.sub(kept, "\n".join(_unfenced(text.split("\n"))))


def _unfenced(lines: list[str]) -> Iterator[str]:
    """Fences hold code, mathematics or, in MyST, more prose."""
    fence, is_math = "", False
    for line in lines:
        line = re.sub(r"^(?: {0,3}>(?= |$))+", "", line)
        found = re.match(r"\s*(`{3,}|~{3,})\s*([^`]*)$", line)
        if found and fence and found[1].startswith(fence) and not found[2].strip():
            fence = ""
            yield r"\]" if is_math else ""
        elif fence:
            yield line if is_math and not re.match(r"\s*:\w+:", line) else "\f"
        elif found and not re.match(r"\{(note|tip|admonition|important|warning|prf:)", found[2]):
            fence, is_math = found[1], found[2].strip() in ("math", "{math}")
            yield r"\[" if is_math else ""
        else:
            yield "" if found else line


def _rst(text: str) -> str:
    lines: list[str] = []
    indent, is_math = -1, False  # of the directive or literal block that is open
    for line in [*text.replace("$", " ").split("\n"), "."]:
        depth = len(line) - len(line.lstrip())
        if indent >= 0 and (not line.strip() or depth > indent):
            is_option = re.match(r"\s*:[\w-]+:", line)
            lines.append((line.strip() or r"\]\[") if is_math and not is_option else "\f")
            continue
        if indent >= 0 and is_math:
            lines[-1] += r"\]"
        math = re.match(r"\s*\.\. math::(.*)", line)
        is_code = re.match(r"\s*\.\. (code|sourcecode|raw|(?!.*::))|(?!\s*\.\. ).*::\s*$", line)
        indent, is_math = depth if math or is_code else -1, bool(math)
        is_comment = is_code and line.lstrip().startswith("..")
        lines.append(rf"\[{math[1]}" if math else _blank(line) if is_comment else line)
    joined = re.sub(
        r"``[^`\n]*``|%+ *symact:.*", lambda m: _blank(m.group()), "\n".join(lines[:-1])
    )
    return re.sub(r":math:`([^`]*)`", r"\\(\1\\)", joined)


def _cells(text: str, name: str) -> Iterator[tuple[int, str]]:
    try:
        for number, cell in enumerate(json.loads(text)["cells"], 1):
            if cell["cell_type"] == "markdown":
                yield number, "".join(cell["source"])
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise SymactError(f"{name} is no Jupyter notebook ({error})") from None


def pages(text: str, kind: str, name: str) -> list[tuple[int | None, str]]:
    """The text of a file, or of each Markdown cell of a notebook with its number."""
    if kind == "notebook":
        return [(n, _markdown(cell.replace(HINT, " "))) for n, cell in _cells(text, name)]
    convert = {"latex": _latex, "markdown": _markdown, "rst": _rst}[kind]
    return [(None, convert(text.replace(HINT, " ")))]
