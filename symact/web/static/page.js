import { button, copy, element, render, typeset } from "./blocks.js";
import { Engine } from "./engine.js";
import { EXAMPLES } from "./examples.js";

const $ = (selector, inside = document) => inside.querySelector(selector);
const forms = [...document.forms];
const tabs = [...document.querySelectorAll("[role=tab]")];
const fieldsOf = (form) => Object.fromEntries(new FormData(form));
const linkTo = (form) => `#${new URLSearchParams({ task: form.id, ...fieldsOf(form) })}`;
let typedIn = $("textarea");

const engine = new Engine((words, isBusy) => {
  $("#status").textContent = words;
  $("#activity").classList.toggle("busy", isBusy);
  $("#activity").hidden = !words;
});

function derive(claim, into, forget) {
  const show = (block) => into.append(render(block, derive));
  const end = (wasStopped) => wasStopped && forget();
  engine.ask({ key: into, task: "lemma", fields: { claim }, status: "Deriving the lemma", show, end });
}

function preview(form) {
  const [field, into] = [$("[data-typeset]", form), $(".preview", form)];
  if (!field) return;
  const blocks = [];
  const end = () => into.replaceChildren(...blocks.map((block) => render(block)));
  engine.ask({ key: into, task: "typeset", fields: { text: field.value }, show: (block) => blocks.push(block), end });
}

function run(form) {
  const into = $(".result", form);
  history.replaceState(null, "", linkTo(form));
  into.replaceChildren();
  into.setAttribute("aria-busy", true);
  const show = (block) => into.append(render(block, derive));
  const end = () => into.setAttribute("aria-busy", false);
  engine.ask({ key: into, task: form.id, fields: fieldsOf(form), status: form.dataset.status, show, end });
}

function choose(form) {
  for (const [place, other] of forms.entries()) {
    other.hidden = other !== form;
    tabs[place].setAttribute("aria-selected", other === form);
    tabs[place].tabIndex = other === form ? 0 : -1;
  }
  typedIn = $("textarea", form);
}

function fill(form, values) {
  for (const name of Object.keys(fieldsOf(form))) form.elements[name].value = values[name] ?? "";
  if (form.checkValidity()) run(form);
  preview(form);
}

function restore() {
  const values = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const form = forms.find((each) => each.id === values.task);
  choose(form ?? forms[0]);
  if (form) fill(form, values);
  else preview(forms[0]);
}

function insert(text) {
  typedIn.setRangeText(text, typedIn.selectionStart, typedIn.selectionEnd, "end");
  typedIn.focus();
  preview(typedIn.form);
}

async function listSymbols() {
  const symbols = await (await fetch("symbols.json")).json();
  const rows = symbols.map(({ text, latex, meaning }) => {
    const name = button("quiet", element("code", "", text), () => insert(text));
    return element("li", "", typeset(latex), name, element("span", "aside", meaning));
  });
  $("#symbols ul").replaceChildren(...rows);
  $("#symbols input").addEventListener("input", ({ target }) => {
    const wanted = target.value.toLowerCase();
    for (const [place, { text, meaning }] of symbols.entries()) {
      rows[place].hidden = !`${text} ${meaning}`.toLowerCase().includes(wanted);
    }
  });
}

for (const [place, form] of forms.entries()) {
  let timer;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    run(form);
  });
  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(() => preview(form), 150);
  });
  form.addEventListener("focusin", ({ target }) => target.matches("textarea, input") && (typedIn = target));
  form.addEventListener("keydown", (event) => {
    const isOneLine = event.target.name === "claim" && !event.shiftKey;
    if (event.key !== "Enter" || !(isOneLine || event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    form.requestSubmit();
  });
  const share = (source) => copy(new URL(linkTo(form), location).href, source);
  $(".actions", form).append(button("quiet", "Copy link", share));
  for (const [name, values] of Object.entries(EXAMPLES[form.id])) {
    $(".examples", form).append(button("example", name, () => fill(form, values)));
  }
  tabs[place].addEventListener("click", () => choose(form));
  tabs[place].addEventListener("keydown", ({ key }) => {
    const step = { ArrowRight: 1, ArrowLeft: tabs.length - 1 }[key];
    if (!step) return;
    tabs[(place + step) % tabs.length].focus();
    choose(forms[(place + step) % tabs.length]);
  });
}

$("#stop").addEventListener("click", () => engine.stop());
$("#symbols").addEventListener("toggle", listSymbols, { once: true });
addEventListener("keydown", ({ key }) => key === "Escape" && engine.running && engine.stop());
addEventListener("hashchange", restore);
restore();
