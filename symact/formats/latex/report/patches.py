"""The repairs as a patch, byte for byte in each file's own encoding and line ends."""

import json
import os
import re
from collections.abc import Iterator
from difflib import diff_bytes, unified_diff
from typing import Any

from symact.formats.decoding import opened
from symact.formats.latex.report.findings import Finding

Edit = tuple[int, int, bytes]  # what takes the place of some bytes
_LINE_END = re.compile(rb"\r\n|\n|\r")


def patch(findings: list[Finding]) -> tuple[bytes, int]:
    """And the number of links that it repairs."""
    parts, count = [], 0
    for name in dict.fromkeys(f.file for f in findings if f.outcome.new_sides and f.file != "-"):
        with opened(name) as file:
            old = new = file.read()
        repairs = list(_edits(old, [finding for finding in findings if finding.file == name]))
        end, count = len(old), count + len(repairs)
        for start, stop, typed in sorted({edit for each in repairs for edit in each}, reverse=True):
            if stop <= end:
                new, end = new[:start] + typed + new[stop:], start
        path = os.fsencode(os.path.relpath(name).replace(os.sep, "/"))
        before, after = (re.findall(rb"[^\n]*\n|[^\n]+", each) for each in (old, new))
        tab = b"\t" * (b" " in path)
        for line in diff_bytes(unified_diff, before, after, b"a/" + path + tab, b"b/" + path + tab):
            parts.append(
                line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"
            )
    return b"".join(parts), count


def _edits(content: bytes, findings: list[Finding]) -> Iterator[list[Edit]]:
    """A side that a proved link of its chain shares is right as it is."""
    right = [(f.cell, span) for f in findings if f.verdict == "proved" for span in f.spans]
    starts = [0, *(found.end() for found in _LINE_END.finditer(content))]
    for finding in (each for each in findings if each.outcome.new_sides):
        pairs = [
            pair for pair in zip(finding.spans, finding.outcome.new_sides, strict=True) if pair[1]
        ]
        edits = [_edit(content, starts, finding, *pair) for pair in pairs]
        if None not in edits and not any((finding.cell, span) in right for span, _ in pairs):
            yield list(filter(None, edits))


def _edit(
    content: bytes, starts: list[int], finding: Finding, span: list[Any], new: str
) -> Edit | None:
    line, old, rank, dollars = span
    is_split = any(dollars) or "$" in old
    if re.search(r"\\(label|tag|[()\[\]]|begin|end|q?quad)|\$\$", old) or old.count(
        "{"
    ) != old.count("}"):
        return None
    if is_split and r"\(" in finding.source:
        return None
    if any(dollars) and not (all(dollars) and re.fullmatch(r"[-0-9.]+", new)):
        new = "$" * dollars[0] + new + "$" * dollars[1]
    if finding.cell is not None:
        old, new = (json.dumps(each)[1:-1] for each in (old, new))
    pattern = re.escape(old.encode()).replace(b"\\\n", rb"\r?\n")
    if finding.cell is None:
        stop = (
            starts[min(line + old.count("\n"), len(starts) - 1)]
            if line + old.count("\n") < len(starts)
            else len(content)
        )
        found = list(
            re.compile(pattern).finditer(content, starts[min(line, len(starts)) - 1], stop)
        )
    else:
        found = list(re.finditer(pattern, content))
    # Where the text stands more than once, code or a comment may hold one of them.
    is_sure = len(found) == 1 or (
        finding.cell is None and not re.search("`|<!--|verb", finding.source)
    )
    if not is_sure or rank >= len(found):
        return None
    return found[rank].start(), found[rank].end(), new.encode()
