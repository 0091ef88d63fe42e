// Typesets the formulas with the copy of KaTeX that the browser page has.
const folder = new URL("../try/katex/", document.currentScript.src);
const add = (tag, properties) => document.head.append(Object.assign(document.createElement(tag), properties));

function typeset() {
  for (const place of document.querySelectorAll(".math")) {
    const source = [...place.childNodes].find((node) => /^\s*\\[([]/.test(node.nodeValue ?? ""));
    if (!source) continue;
    const formula = document.createElement("span");
    const options = { displayMode: place.tagName === "DIV", throwOnError: false, strict: "ignore" };
    katex.render(source.nodeValue.trim().slice(2, -2), formula, options);
    source.replaceWith(formula);
  }
}

add("link", { rel: "stylesheet", href: new URL("katex.min.css", folder) });
add("script", { src: new URL("katex.min.js", folder), onload: typeset });
