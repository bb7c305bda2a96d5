// The page's networks, its controls and its edge table.
const view = { level: null, focus: null, sort: null, descending: true, rows: 200, room: 0 };
// A large network is never drawn whole. A search then shows the neighbourhoods of a few matches, and nothing else.
const LARGE = data.names.length > data.mostPlaced;
const MOST_MATCHES = 20;
const MOST_SUGGESTIONS = 300;
const lowerNames = data.names.map((name) => name.toLowerCase());

const letter = (at) => String.fromCharCode(65 + at);
const MANY_GROUPS = !page.directed && page.groups.length > 2;

// One network; or those of some groups and then that of their differences; or a diary's temporal one and then its others.
function addPanel({ edges, ...panel }, name, title, noun) {
  const figure = make($("panels"), "figure", { "data-name": name, class: panel.label === undefined && !page.directed ? "whole" : "half" });
  if (page.groups.length) make(figure, "h3", {}, title);
  const canvas = make(figure, "div", { id: name, class: "canvas" });
  edges = edges.map(([from, to, weight, lower, upper, probability, level, selected, factor = null, side = 0, verdict = null, groups = null, known = null, apart = null]) =>
    ({ from, to, weight, lower, upper, probability, level, selected, factor, side, verdict, groups, known, apart }));
  const key = make(figure, "p", { class: "key" });
  const entry = (kind, colour, words) => {
    const item = make(key, "span");
    make(item, "span", { class: `swatch ${kind}` }).style.borderColor = colour;
    item.append(words);
    return item;
  };
  const meanings = noun === "edge" ? ["positive", "negative"] : MANY_GROUPS ? ["differs between groups"] : ["higher", "lower"].map((way) => `${way} in B`);
  meanings.forEach((words, at) => entry("line", panel.colours[at], words));
  if (data.nominal.length) entry("line", data.unsigned, "no sign (nominal)");
  if (noun !== "edge") entry("line", "#e4e7eb", "an edge in either");
  if (edges.some((edge) => edge.verdict)) entry("line dashed", "#57606a", "undecided");
  const ringKey = entry("rim", `${INK} ${INK} #d5d9de #d5d9de`, "variance explained");
  make(key, "button", { class: "save" }, "Save as SVG");
  make($("table-of"), "option", {}, title);
  return { ...panel, edges, canvas, title, noun, ringKey, graph: [] };
}

const groups = page.directed ? [] : page.groups;
const sides = groups.map((group, at) => addPanel(group, `network-${letter(at).toLowerCase()}`, `${letter(at)}: ${group.label}`, "edge"));
const main = page.directed ? addPanel(page, "temporal", "Temporal", "edge")
  : sides.length ? addPanel(page, "differences", "Differences", "difference") : addPanel(page, "network", "The network", "edge");
const others = page.directed ? page.groups.map((graph, at) => addPanel(graph, ["contemporaneous", "between"][at], graph.label, "edge")) : [];
$("panels").classList.toggle("many", sides.length > 4);
const panels = [...sides, main, ...others];
if (page.directed) {
  $("meaning").textContent = "An arrow says that a variable predicts another at the next time, and a loop that it predicts itself. " +
    "A contemporaneous edge joins two that move together at one time, and an edge between persons two whose means go together. " +
    "In each graph all the other variables are held fixed.";
}

// The hubs of a large network are seldom joined to each other, so each comes with its neighbours, best first.
function stars(graph, hubs, degrees) {
  const around = new Map(hubs.sort((a, b) => degrees[b] - degrees[a]).map((hub) => [hub, [hub]]));
  graph.forEach((edge) => (around.get(edge.from)?.push(edge.to), around.get(edge.to)?.push(edge.from)));
  return [...new Set([...around.values()].flat())].slice(0, data.mostPlaced);
}

// The size that one edge in twenty is above, leaving out the loops.
function strongOf(edges) {
  const sizes = edges.filter((edge) => edge.from !== edge.to).map((edge) => Math.abs(edge.weight));
  return sizes.sort((a, b) => b - a)[Math.floor(sizes.length / 20)] || 1;
}

// Every panel shows the same variables in the same places. `graph` has each pair that any of them joins.
function drawPanels(graph, near, matches) {
  const degrees = data.names.map(() => 0);
  graph.forEach((edge) => (degrees[edge.from]++, degrees[edge.to]++));
  const [least, alone] = [+$("degree").value, LARGE && near];
  const wanted = data.order.filter((node) => (!alone && degrees[node] >= least) || near?.has(node));
  const force = $("layout").value === "force" && !alone;
  const nodes = !LARGE ? wanted : force ? wanted.filter((node) => data.positions[node]) : stars(graph, alone ? [...matches] : wanted, degrees);
  const [layouts, beside] = [new Map(), sides.flatMap((side) => side.graph)];
  view.room = $("panels").clientWidth;
  const drawn = panels.map((panel) => {
    const room = Math.max(240, panel.canvas.parentNode.clientWidth);
    if (!layouts.has(room)) layouts.set(room, force ? forceDirected(nodes, room, +$("zoom").value) : circular(nodes, room));
    const scene = { nodes, degrees, near, matches, strong: strongOf(sides.includes(panel) ? beside : panel.graph) };
    return drawNetwork(panel, layouts.get(room), scene, panel === main ? beside : [], (node) => focus(view.focus === node ? null : node));
  });
  const hint = LARGE && !near ? " Find any variable to see its neighbours." : "";
  return `Showing ${nodes.length.toLocaleString("en")} of ${counted(data.names.length, "variable")} and ${counted(drawn.slice(sides.length).reduce((sum, count) => sum + count), main.noun)}.${hint}`;
}

// Each has a heading, an edge's value, and perhaps its words.
function columnsOf(panel) {
  const compared = panel === main ? groups : [];
  return [
    ["From", (edge) => data.names[edge.from]],
    ["To", (edge) => data.names[edge.to]],
    ...compared.map((_, at) => [`In ${letter(at)}`, (edge) => edge.groups?.[at] ?? null]),
    [compared.length ? (MANY_GROUPS ? "Largest less least" : "B less A") : panel.directed ? "Coefficient" : "Partial correlation", (edge) => edge.weight],
    ["Sign", (edge) => (isSigned(edge) ? null : "none")],
    ["Lower (2.5%)", (edge) => edge.lower],
    ["Upper (97.5%)", (edge) => edge.upper],
    ["Probability", (edge) => edge.probability],
    ["Apart", (edge) => edge.apart && labelsOf(edge.apart)],
    ["Bayes factor", (edge) => edge.factor, factor],
    ["Evidence", (edge) => VERDICTS[edge.verdict] ?? null],
    ["Known", (edge) => edge.known],
  ].filter(([, value]) => panel.edges.some((edge) => value(edge) !== null));
}

function drawTable(panel, rows) {
  const [columns, head, body] = [columnsOf(panel), $("edges").tHead.rows[0], $("edges").tBodies[0]];
  const value = columns[view.sort]?.[1];
  const order = (a, b) => (typeof (a ?? b) === "string" ? (a ?? "").localeCompare(b ?? "", "en", { numeric: true }) : a - b);
  rows.sort(value ? (a, b) => order(value(a), value(b)) * (view.descending ? -1 : 1) : (a, b) => b.probability - a.probability);
  if (view.table !== panel) {
    view.table = panel;
    head.replaceChildren();
    columns.forEach(([title], column) => make(make(head, "th"), "button", {}, title).addEventListener("click", () => {
      view.descending = view.sort === column ? !view.descending : column > 1;
      view.sort = column;
      draw();
    }));
  }
  [...head.cells].forEach((cell, column) =>
    cell.setAttribute("aria-sort", column !== view.sort ? "none" : view.descending ? "descending" : "ascending"));
  body.replaceChildren();
  for (const edge of rows.slice(0, view.rows)) {
    const row = make(body, "tr");
    columns.map(([, get, words]) => (get(edge) === null ? "" : (words ?? get)(edge))).forEach((cell) => make(row, "td", {}, typeof cell === "number" ? cell.toFixed(3) : cell));
  }
  $("more").hidden = rows.length <= view.rows;
  $("edge-section").hidden = !rows.length && panels.length === 1;
}

function tally({ graph, edges, omitted, noun, title }) {
  if (omitted) return `This page holds only ${counted(edges.length, noun)}, each variable's strongest; the CSV file has all that were selected.`;
  const expected = Math.round(graph.reduce((sum, edge) => sum + 1 - edge.probability, 0));
  const doubt = data.target !== null && graph.length ? `, ${expected ? `about ${expected}` : "less than one"} of them expected to be false` : "";
  return `${page.directed ? `${title}:` : sides.length ? "The groups have" : "The graph has"} ${counted(graph.length, noun)}${doubt}.`;
}

function draw() {
  $("tip").hidden = true;
  for (const panel of panels) panel.graph = panel.edges.filter((edge) => (view.level === null ? edge.selected : edge.level <= view.level + 1e-7));
  const graph = [...new Map(panels.flatMap((panel) => panel.graph).map((edge) => [edge.from * data.names.length + edge.to, edge])).values()];
  const query = $("search").value.trim().toLowerCase();
  const where = (test) => data.order.filter((node) => test(lowerNames[node]));
  const exact = where((name) => name === query);
  const partial = where((name) => name.includes(query));
  const found = view.focus !== null ? [view.focus] : !query ? [] : exact.length ? exact : partial;
  const matches = new Set(LARGE ? found.slice(0, MOST_MATCHES) : found);
  $("names").replaceChildren();
  partial.slice(0, MOST_SUGGESTIONS).forEach((node) => make($("names"), "option", { value: data.names[node] }));
  const touching = (edges) => edges.filter((edge) => !matches.size || matches.has(edge.from) || matches.has(edge.to));
  const near = matches.size ? new Set([...matches, ...touching(graph).flatMap((edge) => [edge.from, edge.to])]) : null;

  const status = [...[main, ...others].map(tally), drawPanels(graph, near, matches)];
  sides.filter((side) => side.omitted).forEach((side) => status.push(`Of ${side.title} it holds only each variable's strongest edges.`));
  if (matches.size === 1) status.push(`${data.names[[...matches][0]]} has ${counted(near.size - 1, "neighbour")}.`);
  else if (query) status.push(`${counted(found.length, "name")} found${found.length > matches.size ? `, and the first ${matches.size} shown` : ""}.`);
  $("status").textContent = status.join(" ");
  $("level-value").textContent = +(view.level ?? data.target ?? 0).toFixed(4);
  const listed = panels[$("table-of").selectedIndex];
  drawTable(listed, touching(listed.graph));
}

function focus(node) {
  view.focus = node;
  $("search").value = node === null ? "" : data.names[node];
  draw();
}

// Only a circle, thinned to the hubs, keeps a very large or a dense network legible. It also leaves a diary's arrows room.
const isSparse = panels.every((panel) => panel.edges.filter((edge) => edge.selected).length <= 3 * data.names.length);
$("layout").value = (data.leastDegree <= 1 || isSparse) && !LARGE && !page.directed ? "force" : "circular";
// A force-directed picture has room for the whole connected part.
const resetDegree = () => ($("degree").value = $("layout").value === "force" ? Math.min(1, data.leastDegree) : data.leastDegree);
$("table-of").selectedIndex = panels.indexOf(main);
$("table-control").hidden = panels.length === 1;
$("table-of").addEventListener("input", () => ((view.sort = null), draw()));
resetDegree();
$("level").value = data.target ?? 0.1;
$("level-control").hidden = data.target === null;
$("level").addEventListener("input", () => ((view.level = +$("level").value), draw()));
$("search").addEventListener("input", () => ((view.focus = null), draw()));
$("layout").addEventListener("input", () => (resetDegree(), draw()));
["degree", "zoom"].forEach((id) => $(id).addEventListener("input", draw));
addEventListener("resize", () => $("panels").clientWidth !== view.room && draw());
$("more").addEventListener("click", () => ((view.rows *= 4), draw()));
for (const button of document.querySelectorAll(".save")) {
  button.addEventListener("click", () => {
    const svg = button.closest("figure").querySelector("svg").cloneNode(true);
    svg.removeAttribute("style");
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" }));
    link.download = `${button.closest("figure").dataset.name}.svg`;
    link.click();
  });
}
// The paragraph is selected too, for a browser that keeps a local file from the clipboard.
$("copy")?.addEventListener("click", () => {
  getSelection().selectAllChildren($("paragraph"));
  navigator.clipboard?.writeText($("paragraph").textContent).then(() => ($("copy").textContent = "Copied"), () => {});
});
draw();
