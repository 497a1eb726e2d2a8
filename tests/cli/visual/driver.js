// What a test does to the report in a browser, and how it hands back what it saw.
const notes = [];
const note = seen => notes.push(seen);
const find = selector => document.querySelector(selector);
const texts = (selector, within = document) => [...within.querySelectorAll(selector)].map(each => each.textContent);
const rows = () => [...document.querySelectorAll("#rows tr")].map(each => texts("td", each));
const count = () => find("#count").textContent;
const click = selector => find(selector).click();
const enter = (selector, event) => value => Object.assign(find(selector), { value }).dispatchEvent(new Event(event));
const type = enter("#search", "input");
const choose = enter("#verdict", "change");

function finish() {
  const textContent = JSON.stringify(notes).replaceAll("<", "\\u003c");
  document.body.append(Object.assign(document.createElement("script"), { id: "notes", type: "application/json", textContent }));
}
