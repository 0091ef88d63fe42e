"""The findings as one HTML file, which loads nothing and runs no script."""

import re
from collections import Counter
from html import escape

from symact.formats.latex.report import mathml, summary
from symact.formats.latex.report.findings import VERDICTS, Finding

_STYLE = """
:root { color-scheme: light dark; --line: #8884; --soft: #8881; }
body { font: 16px/1.45 system-ui, sans-serif; max-width: 68rem;
  margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; overflow-wrap: anywhere; }
h2, summary { font-size: 1.15rem; font-weight: 600; }
summary { cursor: pointer; margin: 1rem 0 .5rem; } details details summary { font-size: 1rem; }
.proved { --tone: #2e8540; } .approximate { --tone: #2a7ab0; } .refuted { --tone: #d13438; }
.undecided { --tone: #b87a00; } .unread, .skipped { --tone: #858585; }
.share { display: flex; height: .8rem; border-radius: .4rem; overflow: hidden; }
.share span { background: var(--tone); }
article { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 3fr); gap: 1rem;
  border-top: 1px solid var(--line); border-left: 4px solid var(--tone); padding: .7rem; }
article b { color: var(--tone); } .place { overflow-wrap: anywhere; }
pre { font-size: .82rem; white-space: pre-wrap; overflow-wrap: anywhere; margin: .4rem 0 0; }
pre.source { background: var(--soft); padding: .4rem; }
.formula { overflow-x: auto; padding: .4rem 0; } math { font-size: 1.2rem; }
.accented { font: italic 1.1em serif; text-transform: none; }
.bar, .angl { border-top: .06em solid; padding-top: .1em; }
.angl { border-right: .06em solid; padding-right: .12em; margin-right: .08em; }
@media (max-width: 44rem) { article { grid-template-columns: minmax(0, 1fr); } }
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def page(findings: list[Finding], names: list[str], errors: list[str]) -> str:
    title = escape(", ".join(names) if len(names) < 4 else f"{len(names)} documents")
    urgent = [each for each in findings if each.needs_attention]
    urgent.sort(key=lambda each: ("refuted", "undecided", "proved").index(each.verdict))
    parts = [f"<h1>symact check: {title}</h1>", _share(Counter(each.verdict for each in findings))]
    parts += [f'<p class="refuted">Not checked: {escape(error)}</p>' for error in errors]
    parts += [f"<h2>{len(urgent) or 'None'} to look at</h2>", *map(_finding, urgent)]
    causes = [
        _folded(
            f"{len(group)}: {cause.words}",
            [f"<p>To mend: {_with_code(cause.hint)}.</p>", *map(_finding, group)],
        )
        for cause, group in summary.by_cause(findings)
    ]
    parts += [
        "<h2>Unread, by cause</h2>",
        f"<details open><summary hidden></summary>{''.join(causes)}</details>",
    ] * bool(causes)
    for verdict in ("approximate", "proved"):
        group = [each for each in findings if each.verdict == verdict and not each.needs_attention]
        parts += [_folded(f"{len(group)} {verdict}", list(map(_finding, group)))] * bool(group)
    head = (
        f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>symact check: {title}</title><style>{_STYLE}</style>"
    )
    body = re.sub(r"[\x00-\x08\x0b-\x1f\ud800-\udfff]", " ", "\n".join(parts))
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'


def _share(tally: Counter[str]) -> str:
    total = tally.total() - tally["skipped"]
    read = total - tally["unread"]
    if not total:
        return "<p>No link was found that could be checked.</p>"
    bars = "".join(
        f'<span class="{name}" style="flex: {tally[name]}"></span>' for name in VERDICTS[:-1]
    )
    words = f"{read} of {total} links were read ({read / total:.0%}): {summary.counts(tally)}."
    return f'<p>{words}</p><div class="share">{bars}</div>'


def _with_code(words: str) -> str:
    return re.sub("`([^`]*)`", r"<code>\1</code>", escape(words))


def _folded(title: str, parts: list[str]) -> str:
    return f"<details><summary>{escape(title)}</summary>{''.join(parts)}</details>"


def _finding(finding: Finding) -> str:
    typeset = mathml.of_tokens(finding.tokens) or f"<code>{escape(finding.written[:600])}</code>"
    right = f'<div class="formula">{typeset}</div>'
    right += f"<pre>{escape(finding.outcome.details)}</pre>" * bool(finding.outcome.details)
    if repair := finding.repair:
        right += f'<div class="formula">Repair: {mathml.of_latex(repair) or ""}</div>'
        right += f'<pre class="source">{escape(repair)}</pre>'
    left = f'<b>{escape(finding.heading)}</b> <span class="place">{escape(finding.place)}</span>'
    left += f'<pre class="source">{escape(finding.source.strip())}</pre>'
    return f'<article class="{finding.verdict}"><div>{left}</div><div>{right}</div></article>'
