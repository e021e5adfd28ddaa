/**
 * The part of the page's script that searches, highlights and lists. It follows the camera's part.
 * Names enter the page as text nodes only.
 */
export const SELECTION_SCRIPT = `
const { services, links, faults } = JSON.parse(byId("data").textContent);
const boxes = [...world.querySelectorAll(".box")];
const arrows = [...world.querySelectorAll(".arrow")];
const problems = [...byId("problems").querySelectorAll("li")];
const [search, details, results] = ["search", "details", "results"].map(byId);
const MOST_RESULTS = 100;
const texts = services.map(({ label, facts }) =>
  [label, ...facts.filter(([term]) => term !== "Locator").map((fact) => fact[1])].join(" ").toLowerCase()
);
let found = [];
let marked = [];

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  for (const child of children) made.append(child);
  return made;
}

function mark(target, ...names) {
  target.classList.add(...names);
  marked.push([target, names]);
}

function reset(dimmed) {
  for (const [target, names] of marked) target.classList.remove(...names);
  marked = [];
  details.replaceChildren();
  picture.classList.toggle("dimmed", dimmed);
}

function listOf(entries) {
  const list = element("ul", "");
  for (const [place, note] of entries) {
    const { label, colour } = services[place];
    const chip = element("i", colour ? "chip" : "chip missing");
    if (colour) chip.style.background = colour;
    const button = element("button", "", chip, element("span", "name", label), element("small", "", note));
    button.addEventListener("click", () => visit(place));
    list.append(element("li", "", button));
  }
  return list;
}

// Returns the box of the service, and then those of its neighbours.
function choose(place) {
  reset(true);
  const { label, facts } = services[place];
  const lit = [boxes[place]];
  mark(boxes[place], "lit", "chosen");
  const terms = facts.flatMap(([term, value]) => [element("dt", "", term), element("dd", "", value)]);
  details.append(element("h2", "", label), element("dl", "", ...terms));
  for (const [title, side, near, far] of [
    ["Dependencies", "needs", "user", "need"],
    ["Dependents", "users", "need", "user"],
  ]) {
    const entries = links.flatMap((link, arrow) => {
      if (link[near] !== place) return [];
      mark(arrows[arrow], "lit", side);
      mark(boxes[link[far]], "lit");
      lit.push(boxes[link[far]]);
      return [[link[far], link.sites.join(", ") + (link.via === "direct" ? "" : " · " + link.via)]];
    });
    const heading = element("h3", side, title + " (" + entries.length + ")");
    details.append(element("div", side, heading, listOf(entries)));
  }
  faults.forEach((fault, problem) => fault.boxes.includes(place) && mark(problems[problem], "open"));
  byId("lists").scrollTop = 0;
  return lit;
}

function visit(place) {
  frame(choose(place));
  details.focus({ preventScroll: true });
}

function showProblem(problem) {
  const fault = faults[problem];
  const ends = fault.arrows.flatMap((arrow) => [links[arrow].user, links[arrow].need]);
  const places = [...new Set([...fault.boxes, ...ends])];
  reset(places.length > 0);
  mark(problems[problem], "open");
  for (const place of places) mark(boxes[place], "lit");
  for (const arrow of fault.arrows) mark(arrows[arrow], "lit");
  problems[problem].querySelector("ul")?.remove();
  problems[problem].append(listOf(places.map((place) => [place, services[place].note])));
  problems[problem].scrollIntoView({ block: "nearest" });
  frame(places.map((place) => boxes[place]));
}

function showMatches() {
  const query = search.value.trim().toLowerCase();
  const words = query.split(/ +/);
  reset(query !== "");
  results.replaceChildren();
  found = query ? [...texts.keys()].filter((place) => words.every((word) => texts[place].includes(word))) : [];
  if (!query) return;
  const remoteness = (place) => {
    const label = services[place].label.toLowerCase();
    return label === query ? 0 : label.startsWith(query) ? 1 : label.includes(query) ? 2 : 3;
  };
  found.sort((a, b) => remoteness(a) - remoteness(b));
  for (const place of found) mark(boxes[place], "lit");
  const shown = found.slice(0, MOST_RESULTS);
  const heading = (found.length || "No") + (found.length === 1 ? " match" : " matches") +
    (shown.length < found.length ? ", the first " + shown.length + " listed" : "");
  results.append(element("h2", "", heading), listOf(shown.map((place) => [place, services[place].note])));
}

function activate({ target }) {
  const box = target.closest(".box");
  if (box) choose(boxes.indexOf(box));
  else showMatches();
}

picture.addEventListener("click", (event) => dragged || activate(event));
picture.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" && event.key !== " ") return;
  event.preventDefault();
  activate(event);
});
problems.forEach((item, problem) => item.firstChild.addEventListener("click", () => showProblem(problem)));
search.addEventListener("input", showMatches);
search.addEventListener("keydown", ({ key }) => key === "Enter" && found.length > 0 && visit(found[0]));
addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    search.value = "";
    showMatches();
  } else if (event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.focus();
    search.select();
  }
});
`;
