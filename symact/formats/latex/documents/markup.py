"""Each kind of document as LaTeX-like text, with every line where it was."""

import json
import re
from collections.abc import Iterator

from symact.errors import SymactError
from symact.formats.latex.documents.pages import CODE, HINT, Page
from symact.formats.latex.layout.stops import with_decimal_points

KINDS = {
    **dict.fromkeys((".tex", ".ltx", ".latex", ".rnw"), "latex"),
    **dict.fromkeys((".md", ".markdown", ".qmd", ".rmd"), "markdown"),
    ".rst": "rst",
    ".ipynb": "notebook",
}

_VERBATIM = "verbatim|Verbatim|lstlisting|minted|comment|tikzpicture|Sinput|Soutput"
_NOT_LATEX = re.compile(
    rf"""\\begin\{{({_VERBATIM})\*?\}} .*? (?:\\end\{{\1\*?\}}|\Z)
      | \\verb\*?([^\sA-Za-z]) [^\n]{{0,500}}? \2 | \\iffalse\b .*? (?:\\fi\b|\\else\b|\Z)
      | ^<<[^\n]*>>=.*? (?:\n@|\Z)
      | \\end\{{document\}} .* | (?P<kept>\\.) | %[^\n]*""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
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
    from symact.formats.latex.documents.markdown import without_code

    def kept(match: re.Match[str]) -> str:
        if match["math"]:
            return rf"\({match['math']}\)"
        return CODE if match.group().startswith("`") else _blank(match.group()) or "\f"

    return _NOT_PROSE.sub(kept, without_code(text))


def _titled(lines: list[str]) -> list[str]:
    """The headings of reStructuredText, as those of Markdown."""
    marks: list[str] = []
    for number, line in enumerate(lines[1:], 1):
        if re.fullmatch(r"([-=~^\"*+#])\1{2,}\s*", line) and lines[number - 1][:1].strip():
            marks += [] if line[0] in marks else [line[0]]
            level = min(6, marks.index(line[0]) + 1)
            lines[number - 1 : number + 1] = [f"{'#' * level} {lines[number - 1]}", ""]
    return lines


def _rst(text: str) -> str:
    lines: list[str] = []
    indent, is_math = -1, False  # of the directive or literal block that is open
    for line in [*_titled(text.replace("$", " ").split("\n")), "."]:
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


def pages(text: str, kind: str, name: str) -> Iterator[Page]:
    """A file, or each Markdown cell of a notebook."""
    convert = {"latex": _latex, "rst": _rst}.get(kind, _markdown)
    for cell, source in _cells(text, name) if kind == "notebook" else [(None, text)]:
        plain = with_decimal_points(convert(re.sub("[\x01-\x05]", " ", source)))
        ends = [found.start() for found in re.finditer("\n", plain)]
        yield Page(name, cell, plain, source.split("\n"), ends)
