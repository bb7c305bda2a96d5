// Finding variables and pairs, and the box beside the picture that says what was found.

// A large network is never drawn whole. A search then shows the neighbourhoods of a few matches, and nothing else.
const LARGE = data.names.length > data.mostPlaced;
const MOST_MATCHES = 20;
const MOST_SUGGESTIONS = 300;
// Any of these may stand between the names of a pair. A name may hold them too, so each is tried.
const BETWEEN_NAMES = /\s*(?:,|;|->|--|[-–—→])\s*|\s+(?:and|with)\s+|\s+/g;

const lowerNames = data.names.map((name) => name.toLowerCase());
const having = (part) => data.order.filter((node) => lowerNames[node].includes(part.trim().toLowerCase()));

// Gives the variable with this name, whatever its case unless two differ only in that. It is -1 if there is none.
function named(text) {
  const exact = data.names.indexOf(text);
  return exact >= 0 ? exact : lowerNames.indexOf(text.trim().toLowerCase());
}

// Gives each way to read a text as a whole name, and then something else.
const splits = (text) => [...text.matchAll(BETWEEN_NAMES)]
  .map((gap) => ({ first: named(text.slice(0, gap.index)), start: text.slice(0, gap.index + gap[0].length), rest: text.slice(gap.index + gap[0].length) }))
  .filter(({ first }) => first >= 0);

// The box cannot hold every name as it is, so a click remembers its variable for as long as the text is unchanged.
let clicked = null;

function searchFor(node) {
  $("search").value = node === null ? "" : data.names[node];
  clicked = node === null ? null : { node, text: $("search").value };
}

// Gives what the search box asks for: `all` the variables that match, the `matches` that are shown, any `pair`, and whether
// it `has` an edge. With an empty box it has every edge.
function search() {
  const text = $("search").value;
  const result = (all, pair = null) => {
    const matches = new Set(LARGE ? all.slice(0, MOST_MATCHES) : all);
    const has = pair ? (edge) => edge.from !== edge.to && matches.has(edge.from) && matches.has(edge.to) : (edge) => matches.has(edge.from) || matches.has(edge.to);
    return { text, all, matches, pair, has };
  };
  if (clicked?.text === text) return result([clicked.node]);
  if (!text.trim()) return { ...result([]), text: "", has: () => true };
  if (named(text) >= 0) return result([named(text)]);
  const ways = splits(text.trimStart());
  const pair = ways.map(({ first, rest }) => [first, named(rest)]).find(([first, second]) => second >= 0 && second !== first);
  if (pair) return result(pair, pair);
  // While the second name is being typed, the first stays in view.
  const begun = ways.find(({ rest }) => having(rest).length);
  return result(having(text).length || !begun ? having(text) : [begun.first]);
}

function suggest(text) {
  const second = splits(text).flatMap(({ start, rest }) => having(rest).slice(0, MOST_SUGGESTIONS).map((node) => start + data.names[node]));
  const values = [...having(text).slice(0, MOST_SUGGESTIONS).map((node) => data.names[node]), ...second];
  $("names").replaceChildren();
  values.slice(0, MOST_SUGGESTIONS).forEach((value) => make($("names"), "option", { value }));
}

// Gives what a panel knows of a pair, in the form of an edge. It is undefined if it knows nothing but a bound.
function lookUp(panel, from, to) {
  const isPair = (edge) => (edge.from === from && edge.to === to) || (!panel.directed && edge.from === to && edge.to === from);
  const inFull = panel.edges.find(isPair) ?? panel.others?.described.map(asEdge).find(isPair);
  if (inFull || !panel.others) return inFull;
  const { brief } = panel.others;
  for (let at = 0, place = 0; at < brief.length; at += 2) {
    place += brief[at];
    const code = brief[at + 1];
    const pair = { from: Math.floor(place / data.names.length), to: place % data.names.length };
    if (isPair(pair)) return { ...asEdge([pair.from, pair.to]), probability: Math.floor(code / 5) / 1000, verdict: code % 5 ? (code % 5) - 1 : null };
  }
}

function describePair(box, panel, from, to) {
  const edge = lookUp(panel, from, to);
  const isLeftOut = edgeCount(panel) > panel.graph.length && !panel.edges.includes(edge) && (edge?.probability ?? panel.others?.ceiling ?? 1) > 0.5;
  const [yes, no] = panel.noun === "edge" ? ["An edge", "No edge"] : ["A difference", "No difference"];
  const rate = data.target === null ? "" : ` at a rate of ${chosenRate()}`;
  const answer = isLeftOut ? "This page has no room for all pairs. See the CSV file" : `${panel.graph.includes(edge) ? yes : no}${rate}`;
  make(make(box, "p"), "strong", {}, `${panel.directed ? `${pairName({ from, to }, true)}: ` : ""}${answer}.`);
  const bound = panel.others ? [`probability at most ${shown(Math.max(1, Math.ceil(1000 * panel.others.ceiling)) / 1000)}`] : [];
  const list = make(box, "ul");
  (edge ? facts(edge, panel.directed) : bound).forEach((line) => make(list, "li", {}, line));
}

function listVariables(box, entries, focus) {
  const list = make(box, "ul");
  for (const { node, words, value } of entries.slice(0, MOST_SUGGESTIONS)) {
    const item = make(list, "li");
    make(item, "button", {}, words ?? data.names[node]).addEventListener("click", () => focus(node));
    if (value !== undefined) make(item, "span", {}, shown(value));
  }
  if (entries.length > MOST_SUGGESTIONS) make(box, "p", {}, `And ${entries.length - MOST_SUGGESTIONS} more.`);
}

// Gives a variable's edges in one panel, the largest first, and how many neighbours or differences those are.
function surroundings(panel, node) {
  const edges = panel.graph.filter((edge) => edge.from === node || edge.to === node).sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
  const entries = edges.map(({ from, to, weight }) => {
    const other = from === node ? to : from;
    const arrow = !panel.directed ? "" : from === to ? "↻ " : from === node ? "→ " : "← ";
    return { node: other, words: arrow + data.names[other], value: weight };
  });
  const count = new Set(entries.map((entry) => entry.node).filter((other) => other !== node)).size;
  return { entries, tally: counted(count, panel.noun === "edge" ? "neighbour" : panel.noun) };
}

// Fills the box beside the picture, and gives a sentence on what was found.
function showFound({ text, all, matches, pair }, panels, focus) {
  const box = $("found");
  box.replaceChildren();
  box.hidden = !text && !all.length;
  if (box.hidden) return "";
  const heading = (panel) => (panels.length > 1 && panel.noun === "edge" ? `${panel.title}, with ` : "");
  if (pair) {
    make(box, "h3", {}, pairName({ from: pair[0], to: pair[1] }));
    for (const panel of panels) {
      if (panels.length > 1) make(box, "h3", {}, panel.title);
      describePair(box, panel, ...pair);
      if (panel.directed) describePair(box, panel, pair[1], pair[0]);
    }
    return "";
  }
  if (all.length === 1) {
    make(box, "h3", {}, data.names[all[0]]);
    const tallies = panels.map((panel) => {
      const { entries, tally } = surroundings(panel, all[0]);
      make(box, "p", {}, heading(panel) + tally);
      listVariables(box, entries, focus);
      return heading(panel) ? `${tally} (${panel.title})` : tally;
    });
    return `${data.names[all[0]]} has ${tallies.join(", ")}.`;
  }
  const cut = all.length > matches.size ? `, and the first ${matches.size} shown` : "";
  const sentence = all.length ? `${counted(all.length, "name")} found${cut}.` : `No variable, and no pair, is called “${text}”.`;
  make(box, "p", {}, sentence);
  listVariables(box, all.map((node) => ({ node })), focus);
  return sentence;
}

// Scrolls each picture to its first match, and the window to the first of those if it is out of sight.
function moveToMatch(panels) {
  const centre = (element) => {
    const { left, top, width, height } = element.getBoundingClientRect();
    return { x: left + width / 2, y: top + height / 2 };
  };
  const marks = panels.flatMap(({ canvas }) => {
    const mark = [...canvas.querySelectorAll(".match")].at(-1);
    if (mark) canvas.scrollBy(centre(mark).x - centre(canvas).x, centre(mark).y - centre(canvas).y);
    return mark ? [mark] : [];
  });
  const top = document.querySelector("#view > .controls").offsetHeight;
  const isInSight = (mark) => centre(mark).y > top + 20 && centre(mark).y < innerHeight - 20;
  if (marks.length && !marks.some(isInSight)) scrollBy(0, centre(marks[0]).y - (top + innerHeight) / 2);
}
