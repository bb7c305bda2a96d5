// The page's networks and its controls. The controls hold all that the reader has chosen, and `draw` shows what they say.

const asEdge = ([from, to, weight = null, lower = null, upper = null, probability = null, level = null, selected = false, factor = null, side = 0,
  verdict = null, groups = null, known = null, apart = null]) => ({ from, to, weight, lower, upper, probability, level, selected, factor, side, verdict, groups, known, apart });

// One network; or those of some groups and then that of their differences; or a diary's temporal one and then its others.
function addPanel(network, name, title, noun) {
  const figure = make($("panels"), "figure", { "data-name": name, class: network === page && !page.directed ? "whole" : "half" });
  if (page.groups.length) make(figure, "h3", {}, title);
  const canvas = make(figure, "div", { id: name, class: "canvas" });
  make($("table-of"), "option", {}, title);
  const place = page.groups.indexOf(network) + 1;
  return { ...network, edges: network.edges.map(asEdge), place, canvas, key: make(figure, "p", { class: "key" }), title, noun, graph: [] };
}

const sides = page.directed ? [] : page.groups.map((group, at) => addPanel(group, `network-${letter(at).toLowerCase()}`, `${letter(at)}: ${group.label}`, "edge"));
const main = page.directed ? addPanel(page, "temporal", "Temporal", "edge")
  : sides.length ? addPanel(page, "differences", "Differences", "difference") : addPanel(page, "network", "The network", "edge");
const others = page.directed ? page.groups.map((graph, at) => addPanel(graph, ["contemporaneous", "between"][at], graph.label, "edge")) : [];
$("panels").classList.toggle("many", sides.length > 4);
const panels = [...sides, main, ...others];
// The groups have one scale of widths, which stays the same at every rate.
for (const panel of panels) {
  const alike = sides.includes(panel) ? sides : [panel];
  panel.largest = alike.flatMap((own) => own.edges).reduce((most, edge) => Math.max(most, Math.abs(edge.weight)), 1e-4);
}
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

function sayNoDifference(room) {
  const likeliest = [...main.edges, ...(main.others?.described.slice(0, 1).map(asEdge) ?? [])].sort((a, b) => b.probability - a.probability)[0];
  const rate = data.target === null ? "" : ` at a rate of ${chosenRate()}`;
  const nearest = likeliest?.probability ? [`The likeliest has a probability of ${shown(likeliest.probability)}:`, [likeliest.from, likeliest.to].map((end) => short(data.names[end])).join(" – ")] : [];
  drawWords(main, room, [`No difference was found${rate}.`, "That does not show that the groups are equal.", ...nearest]);
  return 0;
}

// The pictures were last drawn for this width.
let drawnRoom = 0;

// Every panel shows the same variables in the same places. It gives a sentence on how much is shown.
function drawPanels(found) {
  const graph = [...new Map(panels.flatMap((panel) => panel.graph).map((edge) => [edge.from * data.names.length + edge.to, edge])).values()];
  const near = found.matches.size ? new Set([...found.matches, ...graph.filter(found.has).flatMap((edge) => [edge.from, edge.to])]) : null;
  const degrees = data.names.map(() => 0);
  graph.forEach((edge) => (degrees[edge.from]++, degrees[edge.to]++));
  const least = +$("degree").value;
  const alone = LARGE && near;
  const wanted = data.order.filter((node) => (!alone && degrees[node] >= least) || near?.has(node));
  const force = $("layout").value === "force" && !alone;
  const nodes = !LARGE ? wanted : force ? wanted.filter((node) => data.positions[node]) : stars(graph, alone ? [...found.matches] : wanted, degrees);
  const layouts = new Map();
  const beside = sides.flatMap((side) => side.graph);
  drawnRoom = $("panels").clientWidth;
  const drawn = panels.map((panel) => {
    const room = Math.max(240, panel.canvas.parentNode.clientWidth);
    if (!layouts.has(room)) layouts.set(room, force ? forceDirected(nodes, room, +$("zoom").value) : circular(nodes, room));
    const scene = { nodes, degrees, near, found, strong: strongOf(sides.includes(panel) ? beside : panel.graph) };
    const toggle = (node) => focus(found.all.length === 1 && found.all[0] === node ? null : node);
    panel.canvas.classList.toggle("zoomed", $("zoom").value > 1);
    const count = panel.noun === "difference" && !panel.graph.length ? sayNoDifference(room) : drawNetwork(panel, layouts.get(room), scene, panel === main ? beside : [], toggle);
    drawKey(panel, layouts.get(room).dot);
    return count;
  });
  const hint = LARGE && !near ? " Find any variable to see its neighbours." : "";
  return `Showing ${nodes.length.toLocaleString("en")} of ${counted(data.names.length, "variable")} and ${counted(drawn.slice(sides.length).reduce((sum, count) => sum + count), main.noun)}.${hint}`;
}

function tally(panel) {
  const { graph, noun, title } = panel;
  if (edgeCount(panel) > graph.length) return `This page holds only ${graph.length.toLocaleString("en")} of ${counted(edgeCount(panel), noun)}${panel === main ? "" : ` in ${title}`}; the CSV file has all that the fit selected.`;
  return sides.includes(panel) ? "" : `${page.directed ? `${title}:` : sides.length ? "The groups have" : "The graph has"} ${counted(graph.length, noun)}.`;
}

function draw() {
  hideTip();
  followRate();
  const rate = chosenRate();
  for (const panel of panels) panel.graph = panel.edges.filter((edge) => isChosen(edge, rate));
  const found = search();
  suggest($("search").value);
  // The box takes its room from the pictures, so it comes first.
  const sentence = showFound(found, panels, focus);
  $("status").textContent = [...[main, ...others, ...sides].map(tally), drawPanels(found), sentence].filter(Boolean).join(" ");
  $("edge-section").hidden = panels.length === 1 && !main.graph.length;
  drawTable(panels[$("table-of").selectedIndex], found);
}

function drawAndMove() {
  draw();
  moveToMatch(panels);
}

function focus(node) {
  searchFor(node);
  drawAndMove();
}

// Zooming keeps what was in the middle of each picture there, unless there is a match to keep in sight.
function zoom() {
  const middles = panels.map(({ canvas }) =>
    [(canvas.scrollLeft + canvas.clientWidth / 2) / canvas.scrollWidth, (canvas.scrollTop + canvas.clientHeight / 2) / canvas.scrollHeight]);
  draw();
  panels.forEach(({ canvas }, at) =>
    canvas.scrollTo(middles[at][0] * canvas.scrollWidth - canvas.clientWidth / 2, middles[at][1] * canvas.scrollHeight - canvas.clientHeight / 2));
  moveToMatch(panels);
}

function save(figure) {
  const panel = panels.find(({ canvas }) => canvas.parentNode === figure);
  if (!panel) return download(figure.dataset.name, figure.querySelector("svg"));
  const groups = panel.noun === "difference" ? sides.map((side) => side.title) : [];
  const rate = data.target === null ? "" : ` at a false discovery rate of ${chosenRate()}`;
  const drawn = panel.canvas.querySelectorAll(".edge").length;
  const count = `${counted(edgeCount(panel), panel.noun)}${rate}${drawn < edgeCount(panel) ? `, with ${drawn.toLocaleString("en")} drawn` : ""}`;
  const title = panels.length > 1 ? panel.title : document.title;
  download(figure.dataset.name, standingAlone({ ...panel, title }, [...groups, count]));
}

const hasEdges = (panel) => panel.edges.some((edge) => edge.selected);
// Only a circle, thinned to the hubs, keeps a very large or a dense network legible. It also leaves a diary's arrows room.
const isSparse = panels.every((panel) => panel.edges.filter((edge) => edge.selected).length <= 3 * data.names.length);
$("layout").value = (data.leastDegree <= 1 || isSparse) && !LARGE && !page.directed ? "force" : "circular";
// A force-directed picture has room for the whole connected part.
const resetDegree = () => ($("degree").value = $("layout").value === "force" ? Math.min(1, data.leastDegree) : data.leastDegree);
resetDegree();
$("table-of").selectedIndex = panels.indexOf([main, ...panels].find(hasEdges) ?? main);
$("table-control").hidden = panels.length === 1;

["table-of", "level", "degree"].forEach((id) => $(id).addEventListener("input", draw));
$("search").addEventListener("input", drawAndMove);
$("layout").addEventListener("input", () => (resetDegree(), drawAndMove()));
$("zoom").addEventListener("input", zoom);
addEventListener("resize", () => ($("panels").clientWidth === drawnRoom ? markWideTables() : draw()));
// After Back, a browser may put the controls as they were, and tell no one.
const controls = () => JSON.stringify(["search", "level", "layout", "degree", "zoom", "table-of"].map((id) => $(id).value));
const openingControls = controls();
addEventListener("pageshow", ({ persisted }) => (persisted || controls() !== openingControls) && draw());
addEventListener("click", ({ target }) => target.matches(".save") && save(target.closest("figure")));
// The paragraph is selected too, for a browser that keeps a local file from the clipboard.
$("copy")?.addEventListener("click", () => {
  getSelection().selectAllChildren($("paragraph"));
  navigator.clipboard?.writeText($("paragraph").textContent).then(() => ($("copy").textContent = "Copied"), () => {});
});
draw();
