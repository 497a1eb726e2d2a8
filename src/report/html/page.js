// Searches the faults and shows one page of them. Names reach the page only as text content.
"use strict";

const PAGE = 100;
const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const verdictOf = outcome => outcome > 0 ? "detected" : data.verdicts[-outcome];
const placeOf = ([file, line]) => `${data.files[file]}:${line}`;
const faultName = fault => `${data.lineNames[fault >> 1]}${data.suffixes[fault & 1]}`;

let matches = [];
let first = 0;
let scope = null;
let lowerNames = null;
// The list opens on what is missed. Until the reader picks a verdict, a search looks at every fault.
let hasPickedVerdict = false;
const opening = data.outcomes.some(outcome => outcome <= 0) ? "missed" : "";

// For each fault, whether the word is in its name, its instance or its place, or is its verdict.
function finder(word) {
  lowerNames ??= data.faults.map(fault => faultName(fault).toLowerCase());
  const inScope = data.scopes.map(path => path.toLowerCase().includes(word));
  // Without a colon, `17` would match every fault in c17.bench.
  const inPlace = word.includes(":") ? data.places.map(place => placeOf(place).toLowerCase().endsWith(word)) : [];
  return index => {
    const line = data.faults[index] >> 1;
    return lowerNames[index].includes(word) || inScope[data.lineScopes[line]]
      || inPlace[data.linePlaces[line]] || verdictOf(data.outcomes[index]) === word;
  };
}

function search() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const tests = words.map(finder);
  if (!hasPickedVerdict) byId("verdict").value = words.length ? "" : opening;
  const verdict = byId("verdict").value;
  if (verdict === "missed") tests.push(index => data.outcomes[index] <= 0);
  else if (verdict) tests.push(index => verdictOf(data.outcomes[index]) === verdict);
  if (scope !== null) tests.push(index => data.lineScopes[data.faults[index] >> 1] === scope);
  // In a circuit with numbered nets, the net that was asked for would be lost among longer names.
  const isExact = index => words.some(word => lowerNames[index] === word || lowerNames[index].startsWith(`${word}/`));
  const exact = [], others = [];
  for (let index = 0; index < data.faults.length; index++) {
    if (tests.every(test => test(index))) (isExact(index) ? exact : others).push(index);
  }
  matches = exact.concat(others);
  show(0);
}

function row(index) {
  const fault = data.faults[index], outcome = data.outcomes[index];
  const place = data.places[data.linePlaces[fault >> 1]];
  const cells = [
    [faultName(fault), "name"],
    [verdictOf(outcome), `verdict ${verdictOf(outcome)}`],
    [outcome > 0 ? outcome : "", "number"],
    [data.stimuli[outcome] ?? "", "name clipped"],
    [data.scopes[data.lineScopes[fault >> 1]] || "(top)", "name"],
    [placeOf(place).replace(/.*[\\/]/, ""), "name", placeOf(place)],
    [place[2], "name clipped statement"],
  ];
  const element = document.createElement("tr");
  for (const [text, className, title = text] of cells) {
    Object.assign(element.insertCell(), { textContent: text, className, title });
  }
  return element;
}

function show(start) {
  first = start;
  const page = matches.slice(first, first + PAGE);
  const [from, to, total] = [first + 1, first + page.length, matches.length].map(count => count.toLocaleString("en"));
  byId("rows").replaceChildren(...page.map(row));
  byId("count").textContent = page.length ? `${from}–${to} of ${total}` : "No fault matches";
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + PAGE >= matches.length;
}

function chooseScope(index, name) {
  scope = index;
  Object.assign(byId("scope"), { hidden: index === null, textContent: `In ${name} ✕` });
  search();
}

const counts = new Map();
for (const verdict of data.outcomes.map(verdictOf)) counts.set(verdict, (counts.get(verdict) ?? 0) + 1);
byId("verdict").add(new Option("Any verdict", ""));
const missed = data.outcomes.length - (counts.get("detected") ?? 0);
if (missed) byId("verdict").add(new Option(`not detected (${missed.toLocaleString("en")})`, "missed"));
for (const [verdict, count] of counts) {
  byId("verdict").add(new Option(`${verdict} (${count.toLocaleString("en")})`, verdict));
}

byId("search").addEventListener("input", search);
byId("verdict").addEventListener("change", () => {
  hasPickedVerdict = true;
  search();
});
byId("previous").addEventListener("click", () => show(first - PAGE));
byId("next").addEventListener("click", () => show(first + PAGE));
byId("scope").addEventListener("click", () => chooseScope(null, ""));
byId("modules").addEventListener("click", ({ target }) => {
  if (target.dataset.scope) chooseScope(Number(target.dataset.scope), target.textContent);
});
search();
