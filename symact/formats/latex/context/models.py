"""The causes of exit, or the transitions, that a link may be about."""

from collections.abc import Iterator
from dataclasses import replace

from symact.formats.latex.causes import Cause, Doubt
from symact.formats.latex.reading.models import GENERIC, Marks, Pair, in_general, padded
from symact.formats.latex.reading.reader import Reader

_USUAL = ("01 02 12", "01 10 02 12", "01", "01 02", "01 02 03", "01 02 13 23", "01 02 03 13 23")
_UNSTATED = Doubt("it depends on which transitions the model has", Cause.MODEL)


def readers_for(reader: Reader, own: Marks, nearby: Marks) -> tuple[list[Reader], Doubt | None]:
    """The likeliest first. `reader` has the causes or transitions that the text states."""
    general = in_general(reader, own)
    if own.has_causes:
        return _by_causes(reader, general, own, nearby), None
    if not own.states:
        return [reader], None
    states = {state for pair in reader.transitions for state in pair}
    if states.issuperset(own.states) and set(own.intensities) <= set(reader.transitions):
        return [reader], None
    if GENERIC.intersection(own.states):
        return [general], None if own.has_index else _UNSTATED
    models = dict.fromkeys(_models(own, nearby))
    return [general, *(replace(reader, transitions=each) for each in models)], _UNSTATED


def _by_causes(reader: Reader, general: Reader, own: Marks, nearby: Marks) -> list[Reader]:
    if reader.causes and set(own.causes) <= set(reader.causes):
        return [reader]
    around = replace(reader, causes=padded({*own.causes, *nearby.causes} - GENERIC, 2, 1))
    is_other = around.causes != general.causes and set(own.causes) <= set(around.causes)
    return [general, around] if is_other else [general]


def _models(own: Marks, nearby: Marks) -> Iterator[tuple[Pair, ...]]:
    usual = (tuple(sorted((move[0], move[1]) for move in each.split())) for each in _USUAL)
    for model in (nearby.intensities, *usual):
        states = {state for pair in model for state in pair}
        if states.issuperset(own.states) and set(own.intensities) <= set(model):
            yield model


def in_words(reader: Reader, own: Marks) -> str:
    if own.has_causes:
        return f"the causes as {', '.join(reader.causes)}"
    pairs = ", ".join(map("".join, reader.transitions))
    return f"the transitions as {pairs}" if own.states else ""
