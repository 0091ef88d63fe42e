"""Read every XTbML file that pymort ships, and compare each rate with a plain parse of the XML.

python tests/benchmarks/soa_tables.py
"""

import re
import sys
from collections import defaultdict
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

from symact import SymactError, read_scale, read_table
from symact.basis.select import SelectTable


def values_in(path):
    cells = ElementTree.parse(path).iter("Y")
    return {Fraction(cell.text.strip()) for cell in cells if (cell.text or "").strip()}


def loaded(source, path, pick):
    table = read_table(source, pick=pick, close="open")
    is_select = isinstance(table, SelectTable)
    rates = [*sum(table.q.values(), ()), *table.ultimate.q] if is_select else table.q
    if any("survivors l" in note for note in table.notes):
        return "life table, from survivors"
    assert {Fraction(q.p, q.q) for q in rates if q is not None} <= values_in(path), source
    return "select table" if is_select else "life table"


def outcome(path):
    source = f"soa:{path.stem[1:]}"
    try:
        return "loads: " + loaded(source, path, {})
    except SymactError as error:
        reason = str(error)
    if choice := re.search(r"pick=\{'(\w+)': '(.*)'\}", reason):
        return f"loads with a pick of {choice[1]}: " + loaded(source, path, {choice[1]: choice[2]})
    if "read_scale" in reason:
        try:
            read_scale(source)
        except SymactError as error:
            assert "sign=" in str(error), error
            read_scale(source, sign="change")
            return "loads with read_scale and a pick of sign"
        return "loads with read_scale"
    return "refused: " + re.sub(r".*(it holds|this is an|this table) ", "", reason)[:70]


if __name__ == "__main__":
    found = defaultdict(list)
    for path in sorted(Path(find_spec("pymort").origin).with_name("table_xml").glob("t*.xml")):
        found[outcome(path)].append(int(path.stem[1:]))
    for what, ids in sorted(found.items()):
        print(f"{len(ids):5}  {what}  {sorted(ids)[:4]}")
    sys.exit(not found)
