// A plot as SVG, with its legend and the name of its variable typeset beside it.
const HEIGHT = 300;
const MARGIN = { left: 64, right: 16, top: 12, bottom: 26 };
const DASHES = ["", "7 4", "2 3", "9 3 2 3"];

function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// Round numbers that cover the values.
function ticks(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const rough = Math.max(high - low, Math.abs(high) * 1e-6) / 5 || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((size) => size * power >= rough);
  const first = Math.floor(low / step + 1e-9);
  const count = Math.max(2, Math.ceil(high / step - 1e-9) - first + 1);
  return Array.from({ length: count }, (_, n) => Number(((first + n) * step).toPrecision(10)));
}

const scale = (marks, from, to) => (value) => from + ((to - from) * (value - marks[0])) / (marks.at(-1) - marks[0]);
const pen = (n) => ({ class: `curve c${n % 4}`, "stroke-dasharray": DASHES[n % 4] });

function pgfplots({ variable, places, lines }) {
  const curves = lines.map(({ latex, values }) => {
    const points = places.map((place, n) => `(${place},${values[n] ?? "nan"})`).join(" ");
    return `\\addplot coordinates {${points}};\n\\addlegendentry{$${latex}$}`;
  });
  const axis = `\\begin{axis}[xlabel={$${variable}$}, unbounded coords=jump]`;
  return ["\\begin{tikzpicture}", axis, ...curves, "\\end{axis}", "\\end{tikzpicture}"].join("\n");
}

export function plot(block, { element, typeset, copier }) {
  const width = Math.min(720, document.querySelector("main").clientWidth);
  const across = ticks(block.places);
  const up = ticks(block.lines.flatMap((line) => line.values).filter((value) => value !== null));
  const x = scale(across, MARGIN.left, width - MARGIN.right);
  const y = scale(up, HEIGHT - MARGIN.bottom, MARGIN.top);
  const picture = svg("svg", { viewBox: `0 0 ${width} ${HEIGHT}`, width, role: "img", "aria-label": "The plot" });
  for (const mark of up) {
    picture.append(
      svg("line", { class: "grid", x1: MARGIN.left, x2: width - MARGIN.right, y1: y(mark), y2: y(mark) }),
      svg("text", { x: MARGIN.left - 8, y: y(mark) + 4, "text-anchor": "end" }, mark),
    );
  }
  for (const mark of across) picture.append(svg("text", { x: x(mark), y: HEIGHT - 6, "text-anchor": "middle" }, mark));
  const legend = block.lines.map(({ latex, values }, n) => {
    const points = block.places.map((place, at) => (values[at] === null ? null : [x(place), y(values[at])]));
    const path = points.map((point, at) => (point ? `${points[at - 1] ? "L" : "M"}${point}` : "")).join("");
    picture.append(svg("path", { ...pen(n), d: path }));
    for (const [cx, cy] of block.dots ? points.filter(Boolean) : []) picture.append(svg("circle", { class: `dot c${n % 4}`, cx, cy, r: 2.5 }));
    const sample = svg("svg", { width: 30, height: 10 }, svg("path", { ...pen(n), d: "M0,5H26" }));
    return element("span", "key", sample, typeset(latex));
  });
  const axis = element("p", "axis", typeset(block.variable));
  return element("figure", "", element("figcaption", "", ...legend), picture, axis, ...copier(pgfplots(block)));
}
