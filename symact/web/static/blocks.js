// Blocks as elements. Words only ever become text nodes, and KaTeX trusts no command.
import { plot } from "./plot.js";

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function typeset(latex) {
  const span = element("span", "formula");
  try {
    katex.render(`\\displaystyle ${latex}`, span, { trust: false, strict: "ignore", maxSize: 10 });
  } catch {
    span.replaceChildren(element("code", "", latex));
  }
  return span;
}

export function button(className, label, act) {
  const made = element("button", className, ...[label].flat());
  made.type = "button";
  made.addEventListener("click", () => act(made));
  return made;
}

export async function copy(text, source) {
  const label = (source.dataset.label ??= source.textContent);
  try {
    await navigator.clipboard.writeText(text);
    source.textContent = "Copied";
    setTimeout(() => (source.textContent = label), 1500);
  } catch {
    prompt("Copy this:", text);
  }
}

const runs = (list) => list.map((run) => ("latex" in run ? typeset(run.latex) : element("span", "", run.words)));
const copier = (latex) => (latex ? [button("quiet copy", "Copy LaTeX", (source) => copy(latex, source))] : []);

function line(block) {
  return element("p", `line ${block.style}`, ...runs(block.runs), ...copier(block.copy));
}

function reason(row, derive) {
  if (!row.uses.length) return [element("span", "reason", ...runs(row.reason))];
  const lemmas = element("div", "lemmas");
  lemmas.hidden = true;
  const opener = button("reason", runs(row.reason), () => {
    lemmas.hidden = !lemmas.hidden;
    opener.setAttribute("aria-expanded", !lemmas.hidden);
    if (lemmas.childElementCount) return;
    for (const { claim, latex } of row.uses) {
      const proof = element("div", "");
      lemmas.append(element("p", "line", typeset(latex)), proof);
      derive(claim, proof, () => lemmas.replaceChildren());
    }
  });
  opener.setAttribute("aria-expanded", false);
  return [opener, lemmas];
}

function chain(block, derive) {
  const cells = block.rows.flatMap((row) =>
    "right" in row
      ? [
          element("span", "left", ...(row.left ? [typeset(row.left)] : [])),
          element("span", "right", typeset(row.right)),
          ...reason(row, derive),
        ]
      : [element("span", "remark", ...runs(row.reason))],
  );
  return element("div", "working", element("div", "chain", ...cells), ...copier(block.copy));
}

export function render(block, derive) {
  if (block.kind === "plot") return plot(block, { element, typeset, copier });
  return block.kind === "chain" ? chain(block, derive) : line(block);
}
