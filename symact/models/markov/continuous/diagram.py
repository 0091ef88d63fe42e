"""The state diagram, laid out once and drawn in TikZ or SVG. Lengths are in centimetres."""

import math
from dataclasses import dataclass
from html import escape
from itertools import permutations, product

from symact.models.markov.continuous.intensities import Intensities
from symact.models.markov.symbols import intensity
from symact.notation.labels import Label
from symact.notation.variables import t
from symact.syntax.latex import escape_text, latex
from symact.syntax.unicode import pretty

_HEIGHT, _LETTER, _PIXELS = 0.8, 0.2, 44
_PAGE = 13
Line = tuple[complex, complex]


@dataclass(frozen=True)
class Layout:
    boxes: list[tuple[complex, str]]
    width: float  # of a box
    arrows: list[tuple[complex, complex, complex, intensity]]  # from, to, the place of the label


def layout(model: Intensities) -> Layout:
    """The states stand clockwise on an ellipse, so that no arrow runs through a box."""
    count = len(model.states)
    names = [
        s.name if model.number(s) == s.name else f"{model.number(s)}: {s.name}"
        for s in model.states
    ]
    width = max(1.2, 0.6 + _LETTER * max(map(len, names)))
    stretch = 0.5 / math.sin(math.pi / max(count, 2))
    angles = [math.pi / 2 + math.pi * (1 - 2 * place) / count for place in range(count)]
    axes = (width + 2.6) * stretch, (3.2 if count < 5 else 3.8) * stretch
    places = [complex(axes[0] * math.cos(a), axes[1] * math.sin(a)) for a in angles]
    at = dict(zip(_round_the_ring(model), places, strict=True))
    lines, labels = [], list[complex]()
    for a, b in model.intensities:
        along = (at[b] - at[a]) / abs(at[b] - at[a])
        shift = along * 0.12j * ((b, a) in model.intensities)
        lines.append((at[a] + _edge(shift, along, width), at[b] + _edge(shift, -along, width)))
    for line in lines:
        labels.append(_clearest(line, [each for each in lines if each != line], labels))
    symbols = (intensity(model, a, b, t) for a, b in model.intensities)
    arrows = [(*line, at, symbol) for line, at, symbol in zip(lines, labels, symbols, strict=True)]
    return Layout(
        [(at[s], name) for s, name in zip(model.states, names, strict=True)], width, arrows
    )


def _round_the_ring(model: Intensities) -> tuple[Label, ...]:
    """The order with the fewest crossings, if there are few enough to try them all."""

    def crossings(order: tuple[Label, ...]) -> int:
        chords = [sorted(map(order.index, pair)) for pair in model.intensities]
        return sum(a < c < b < d for a, b in chords for c, d in chords)

    first, *rest = model.states
    orders = permutations(rest) if len(rest) < 7 else [tuple(rest)]
    return min(((first, *order) for order in orders), key=crossings)


def _clearest(line: Line, others: list[Line], labels: list[complex]) -> complex:
    """Beside the line: near its middle, and away from the other lines and labels."""
    start, end = line
    aside = (end - start) / abs(end - start) * 1j
    aside *= 0.28 + 0.36 * abs(aside.real)
    marks = [*(a + (b - a) * n / 20 for a, b in others[:40] for n in range(21)), *labels]

    def merit(share: float, side: int) -> tuple[float, float, float]:
        place = start + (end - start) * share + aside * side
        gaps = (abs(complex((mark - place).real / 2, (mark - place).imag)) for mark in marks)
        return min([0.5, *gaps]), -abs(share - 0.5), abs(place)

    choices = product((0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8), (1, -1))
    share, side = max(choices, key=lambda choice: merit(*choice))
    return start + (end - start) * share + aside * side


def _edge(start: complex, direction: complex, width: float) -> complex:
    """Where a ray from inside a box leaves it."""
    sides = ((start.real, direction.real, width / 2), (start.imag, direction.imag, _HEIGHT / 2))
    length = min((math.copysign(half, d) - p) / d for p, d, half in sides if abs(d) > 1e-9)
    return start + direction * (length + 0.06)


def _bounds(found: Layout) -> tuple[complex, complex]:
    half = complex(found.width / 2 + 0.2, _HEIGHT / 2 + 0.2)
    points = [place + side * half for place, _ in found.boxes for side in (1, -1)]
    points += [arrow[2] + side * complex(0.7, 0.3) for arrow in found.arrows for side in (1, -1)]
    xs, ys = [p.real for p in points], [p.imag for p in points]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def tikz(model: Intensities) -> str:
    def point(place: complex) -> str:
        return f"({place.real:.2f}, {place.imag:.2f})"

    found = layout(model)
    low, high = _bounds(found)
    scale = min(1, _PAGE / max((high - low).real, (high - low).imag))
    box = f"draw, rounded corners, minimum width={found.width:.2f}cm, minimum height={_HEIGHT}cm"
    lines = [rf"\begin{{tikzpicture}}[scale={scale:.3f}, transform shape]"]
    lines += [rf"\node[{box}] at {point(p)} {{${escape_text(name)}$}};" for p, name in found.boxes]
    for start, end, label, symbol in found.arrows:
        lines.append(rf"\draw[-stealth] {point(start)} -- {point(end)};")
        lines.append(rf"\node at {point(label)} {{\small ${latex(symbol)}$}};")
    return "\n".join([*lines, r"\end{tikzpicture}"])


def svg(model: Intensities) -> str:
    found = layout(model)
    low, high = _bounds(found)

    def point(place: complex, x: str = "x", y: str = "y") -> str:
        across, down = (place - low).real * _PIXELS, (high - place).imag * _PIXELS
        return f'{x}="{across:.1f}" {y}="{down:.1f}"'

    def sized(size: complex) -> str:
        return f'width="{size.real * _PIXELS:.0f}" height="{size.imag * _PIXELS:.0f}"'

    def words(place: complex, shown: str) -> str:
        return f'<text {point(place - 0.12j)} text-anchor="middle">{escape(shown)}</text>'

    def line(start: complex, end: complex) -> str:
        return f'<line {point(start, "x1", "y1")} {point(end, "x2", "y2")} stroke="black"/>'

    parts = [f'<rect {sized(high - low)} fill="white"/>']
    for place, name in found.boxes:
        corner, size = place + complex(-found.width, _HEIGHT) / 2, complex(found.width, _HEIGHT)
        parts.append(f'<rect {point(corner)} {sized(size)} rx="6" fill="none" stroke="black"/>')
        parts.append(words(place, name))
    for start, end, label, symbol in found.arrows:
        back = (start - end) / abs(start - end) * 0.2
        parts += [
            line(tail, end) for tail in (start, end + back * (1 + 0.4j), end + back * (1 - 0.4j))
        ]
        parts.append(words(label, pretty(symbol)))
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {sized(high - low)} font-size="14"'
    return "\n".join([f'{opening} font-family="serif">', *parts, "</svg>"])
