// The network and the edge table. Names only ever reach the page as text nodes or attribute values.
"use strict";
const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const [POSITIVE, NEGATIVE, PLAIN] = data.colours;
const edges = data.edges.map(([from, to, weight, lower, upper, probability, level, selected]) =>
  ({ from, to, weight, lower, upper, probability, level, selected }));
const view = { level: null, focus: null, sort: null, descending: true, rows: 200 };
const MOST_LABELS = 260;
// A large network is never drawn whole. A search then shows the neighbourhoods of a few matches, and nothing else.
const LARGE = data.names.length > data.mostPlaced;
const MOST_MATCHES = 20;
const MOST_SUGGESTIONS = 300;
const lowerNames = data.names.map((name) => name.toLowerCase());

function make(parent, tag, attributes = {}, text = null) {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const element = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, typeof value === "number" ? +value.toFixed(2) : value);
  }
  if (text !== null) element.textContent = text;
  return parent.appendChild(element);
}

const short = (name) => ([...name].length > 22 ? [...name].slice(0, 21).join("") + "…" : name);
const labelWidth = (name, size) => 0.66 * size * short(name).length;
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function describe(edge) {
  let text = `${data.names[edge.from]} – ${data.names[edge.to]}\npartial correlation ${edge.weight.toFixed(3)}`;
  if (edge.lower !== null) text += `\n95% interval ${edge.lower.toFixed(3)} to ${edge.upper.toFixed(3)}`;
  if (edge.probability !== null) text += `\nprobability ${edge.probability.toFixed(3)}`;
  return text;
}

function hover(element, text) {
  const tip = $("tip");
  element.addEventListener("mousemove", (event) => {
    tip.textContent = text();
    tip.hidden = false;
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
  });
  element.addEventListener("mouseleave", () => (tip.hidden = true));
}

function marker(parent, [x, y], r, category) {
  const [, fill, shape] = data.categories[category] ?? [null, PLAIN, 0];
  if (shape % 3 === 0) return make(parent, "circle", { cx: x, cy: y, r, fill });
  const d = shape % 3 === 1 ? `M${x - r} ${y - r}h${2 * r}v${2 * r}h${-2 * r}z` : `M${x} ${y - r}l${r} ${2 * r}h${-2 * r}z`;
  return make(parent, "path", { d, fill });
}

// A layout gives the picture's size, each node's point, each edge's control point, and labels.
function circular(nodes) {
  const count = Math.max(nodes.length, 1);
  const radius = Math.min(400, Math.max(170, 4 * count));
  const font = Math.min(13, (5.9 * radius) / count);
  const labelled = nodes.length <= MOST_LABELS;
  const half = radius + 18 + Math.max(0, ...nodes.map((node) => labelWidth(data.names[node], labelled ? font : 10)));
  const at = (turn, r) => [half + r * Math.sin(2 * Math.PI * turn), half - r * Math.cos(2 * Math.PI * turn)];
  const turns = new Map(nodes.map((node, place) => [node, place / count]));
  const taken = [];
  return {
    size: [2 * half, 2 * half],
    dot: Math.max(1.3, 0.4 * font),
    point: (node) => at(turns.get(node), radius),
    bend([x0, y0], [x1, y1]) {
      const bow = Math.min(0.9, 0.12 + (0.9 * Math.hypot(x1 - x0, y1 - y0)) / radius);
      return [(x0 + x1) / 2, (y0 + y1) / 2].map((middle) => middle + bow * (half - middle));
    },
    label(node) {
      const turn = turns.get(node);
      if (!labelled && taken.some((other) => Math.min(Math.abs(other - turn), 1 - Math.abs(other - turn)) * radius < 2)) return null;
      taken.push(turn);
      const [x, y] = at(turn, radius + 10);
      const transform = `rotate(${(360 * turn + (turn < 0.5 ? -90 : 90)).toFixed(1)} ${x.toFixed(1)} ${y.toFixed(1)})`;
      return { x, y, dy: "0.35em", transform, "font-size": labelled ? font : 10, "text-anchor": turn < 0.5 ? "start" : "end" };
    },
  };
}

function forceDirected(nodes) {
  const side = Math.min(820, Math.max(320, 85 * Math.sqrt(nodes.length)));
  // Variables that never have an edge stand in rows beneath the rest.
  const loose = new Map(nodes.filter((node) => !data.positions[node]).map((node, place) => [node, place]));
  const ranges = [0, 1].map((axis) => {
    const values = nodes.filter((node) => !loose.has(node)).map((node) => data.positions[node][axis]);
    return [Math.min(...values), Math.max(...values)];
  });
  const across = Math.floor(side / 14);
  const point = (node) => loose.has(node)
    ? [70 + 14 * (loose.get(node) % across), side + 70 + 14 * Math.floor(loose.get(node) / across)]
    : ranges.map(([low, high], axis) => [70, 30][axis] + side * (high > low ? (data.positions[node][axis] - low) / (high - low) : 0.5));
  const dot = nodes.length > MOST_LABELS ? 2.8 : 5;
  const taken = [];
  return {
    size: [side + 140, side + 60 + (loose.size ? 20 + 14 * Math.ceil(loose.size / across) : 0)],
    dot,
    point,
    bend: ([x0, y0], [x1, y1]) => [(x0 + x1) / 2, (y0 + y1) / 2],
    label(node) {
      const [x, y] = point(node);
      const half = labelWidth(data.names[node], 11) / 2;
      const crowded = nodes.length > MOST_LABELS && taken.length >= 40;
      if (crowded || taken.some(([u, v, other]) => Math.abs(u - x) < half + other && Math.abs(v - y) < 11)) return null;
      taken.push([x, y, half]);
      return { x, y: y - dot - 3, "font-size": 11, "text-anchor": "middle", stroke: "white", "stroke-width": 2.5, "paint-order": "stroke" };
    },
  };
}

function drawLegend(svg, width, top) {
  let [x, y] = [10, top + 12];
  data.categories.slice(0, 24).forEach(([name], category) => {
    const room = 30 + labelWidth(name, 12);
    if (x > 10 && x + room > width) [x, y] = [10, y + 20];
    marker(svg, [x + 6, y], 5, category);
    make(svg, "text", { x: x + 16, y, dy: "0.35em", "font-size": 12 }, short(name));
    x += room;
  });
  return data.categories.length ? y + 14 : top;
}

// The hubs of a large network are seldom joined to each other, so each comes with its neighbours, best first.
function stars(graph, hubs, degrees) {
  const around = new Map(hubs.sort((a, b) => degrees[b] - degrees[a]).map((hub) => [hub, [hub]]));
  graph.forEach((edge) => (around.get(edge.from)?.push(edge.to), around.get(edge.to)?.push(edge.from)));
  return [...new Set([...around.values()].flat())].slice(0, data.mostPlaced);
}

function drawNetwork(graph, near, matches) {
  const degrees = data.names.map(() => 0);
  graph.forEach((edge) => (degrees[edge.from]++, degrees[edge.to]++));
  const [least, alone] = [+$("degree").value, LARGE && near];
  const wanted = data.order.filter((node) => (!alone && degrees[node] >= least) || near?.has(node));
  const force = $("layout").value === "force" && !alone;
  const nodes = !LARGE ? wanted : force ? wanted.filter((node) => data.positions[node]) : stars(graph, alone ? [...matches] : wanted, degrees);
  const shown = new Set(nodes);
  const links = graph.filter((edge) => shown.has(edge.from) && shown.has(edge.to));
  const lit = (edge) => !near || matches.has(edge.from) || matches.has(edge.to);
  links.sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
  const strong = Math.abs(links[Math.floor(links.length / 20)]?.weight) || 1;
  const drawn = links.sort((a, b) => lit(b) - lit(a)).slice(0, data.mostDrawn).reverse();
  const layout = force ? forceDirected(nodes) : circular(nodes);

  $("network").replaceChildren();
  const svg = make($("network"), "svg", { "font-family": "Helvetica, Arial, sans-serif", fill: "#22272e", role: "img", "aria-label": "The network" });
  make(svg, "rect", { width: "100%", height: "100%", fill: "white" }).addEventListener("click", () => focus(null));
  for (const edge of drawn) {
    const [a, b, strength] = [layout.point(edge.from), layout.point(edge.to), Math.min(1, Math.abs(edge.weight) / strong)];
    const d = "M" + [a, layout.bend(a, b), b].map((point) => point.map((x) => x.toFixed(1)).join(" ")).reduce((path, point, i) => path + (i === 1 ? "Q" : " ") + point);
    const opacity = !lit(edge) ? 0.05 : Math.max(near ? 0.5 : 0, 0.15 + 0.75 * strength);
    const stroke = edge.weight > 0 ? POSITIVE : NEGATIVE;
    hover(make(svg, "path", { class: "edge", d, fill: "none", stroke, opacity, "stroke-width": 0.9 + 1.5 * strength }), () => describe(edge));
  }
  // Labels go to the variables in focus first, and then to the hubs.
  const rank = (node) => degrees[node] + (matches.has(node) ? 2e6 : near?.has(node) ? 1e6 : 0);
  const groups = [...nodes].sort((a, b) => rank(b) - rank(a)).map((node) => {
    const group = make(svg, "g", { class: "node", opacity: !near || near.has(node) ? 1 : 0.25 });
    marker(group, layout.point(node), layout.dot * (matches.has(node) ? 1.7 : 1), data.membership[node]);
    const label = layout.label(node);
    if (label) make(group, "text", { ...label, "font-weight": matches.has(node) ? "bold" : "normal" }, short(data.names[node]));
    const category = data.categories[data.membership[node]]?.[0];
    hover(group, () => [data.names[node], category, counted(degrees[node], "edge")].filter(Boolean).join("\n"));
    group.addEventListener("click", () => focus(view.focus === node ? null : node));
    return group;
  });
  svg.append(...groups.reverse());
  const width = layout.size[0];
  const height = drawLegend(svg, width, nodes.length ? layout.size[1] : 50) + (data.caveat ? 22 : 0);
  if (data.caveat) make(svg, "text", { x: width / 2, y: height - 7, "font-size": 11, "text-anchor": "middle" }, data.caveat);
  if (!nodes.length) make(svg, "text", { x: width / 2, y: 28, "font-size": 14, "text-anchor": "middle" }, graph.length ? "No variable has that many edges." : "There are no edges.");
  for (const [name, value] of Object.entries({ width, height, viewBox: `0 0 ${width} ${height}` })) svg.setAttribute(name, value);
  svg.style.width = `calc(min(100%, ${width}px) * ${$("zoom").value})`;
  const hint = LARGE && !near ? " Find any variable to see its neighbours." : "";
  return `Showing ${nodes.length.toLocaleString("en")} of ${counted(data.names.length, "variable")} and ${counted(drawn.length, "edge")}.${hint}`;
}

const columns = [
  ["From", (edge) => data.names[edge.from]],
  ["To", (edge) => data.names[edge.to]],
  ["Partial correlation", (edge) => edge.weight],
  ["Lower (2.5%)", (edge) => edge.lower],
  ["Upper (97.5%)", (edge) => edge.upper],
  ["Probability", (edge) => edge.probability],
].filter(([, value]) => edges.length && value(edges[0]) !== null);

function drawTable(rows) {
  const value = columns[view.sort]?.[1];
  const order = (a, b) => (typeof a === "string" ? a.localeCompare(b, "en", { numeric: true }) : a - b);
  rows.sort(value ? (a, b) => order(value(a), value(b)) * (view.descending ? -1 : 1) : (a, b) => b.probability - a.probability);
  [...$("edges").tHead.rows[0].cells].forEach((cell, column) =>
    cell.setAttribute("aria-sort", column !== view.sort ? "none" : view.descending ? "descending" : "ascending"));
  const body = $("edges").tBodies[0];
  body.replaceChildren();
  for (const edge of rows.slice(0, view.rows)) {
    const row = make(body, "tr");
    columns.map(([, get]) => get(edge)).forEach((cell) => make(row, "td", {}, typeof cell === "string" ? cell : cell.toFixed(3)));
  }
  $("more").hidden = rows.length <= view.rows;
  $("edge-section").hidden = !rows.length;
}

function draw() {
  $("tip").hidden = true;
  const graph = edges.filter((edge) => (view.level === null ? edge.selected : edge.level <= view.level + 1e-7));
  const query = $("search").value.trim().toLowerCase();
  const where = (test) => data.order.filter((node) => test(lowerNames[node]));
  const exact = where((name) => name === query);
  const partial = where((name) => name.includes(query));
  const found = view.focus !== null ? [view.focus] : !query ? [] : exact.length ? exact : partial;
  const matches = new Set(LARGE ? found.slice(0, MOST_MATCHES) : found);
  $("names").replaceChildren();
  partial.slice(0, MOST_SUGGESTIONS).forEach((node) => make($("names"), "option", { value: data.names[node] }));
  const rows = matches.size ? graph.filter((edge) => matches.has(edge.from) || matches.has(edge.to)) : [...graph];
  const near = matches.size ? new Set([...matches, ...rows.flatMap((edge) => [edge.from, edge.to])]) : null;

  const status = [`The graph has ${counted(graph.length, "edge")}`];
  if (data.target !== null && graph.length && !data.omitted) {
    const expected = Math.round(graph.reduce((sum, edge) => sum + 1 - edge.probability, 0));
    status[0] += `, ${expected ? `about ${expected}` : "less than one"} of them expected to be false`;
  }
  if (data.omitted) status[0] = `This page holds only ${counted(edges.length, "edge")}, each variable's strongest; edges.csv has all that were selected`;
  status[0] += ".";
  status.push(drawNetwork(graph, near, matches));
  if (matches.size === 1) status.push(`${data.names[[...matches][0]]} has ${counted(rows.length, "neighbour")}.`);
  else if (query) status.push(`${counted(found.length, "name")} found${found.length > matches.size ? `, and the first ${matches.size} shown` : ""}.`);
  $("status").textContent = status.join(" ");
  $("level-value").textContent = +(view.level ?? data.target ?? 0).toFixed(4);
  drawTable(rows);
}

function focus(node) {
  view.focus = node;
  $("search").value = node === null ? "" : data.names[node];
  draw();
}

columns.forEach(([title], column) => {
  make(make($("edges").tHead.rows[0], "th"), "button", {}, title).addEventListener("click", () => {
    view.descending = view.sort === column ? !view.descending : column > 1;
    view.sort = column;
    draw();
  });
});
$("degree").value = data.leastDegree;
$("level").value = data.target ?? 0.1;
$("level-control").hidden = data.target === null;
$("level").addEventListener("input", () => ((view.level = +$("level").value), draw()));
$("search").addEventListener("input", () => ((view.focus = null), draw()));
// A force-directed picture has room for the whole connected part.
$("layout").addEventListener("input", () => (($("degree").value = $("layout").value === "force" ? Math.min(1, data.leastDegree) : data.leastDegree), draw()));
["degree", "zoom"].forEach((id) => $(id).addEventListener("input", draw));
$("more").addEventListener("click", () => ((view.rows *= 4), draw()));
for (const button of document.querySelectorAll(".save")) {
  button.addEventListener("click", () => {
    const svg = button.parentNode.querySelector("svg").cloneNode(true);
    svg.removeAttribute("style");
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" }));
    link.download = `${button.parentNode.dataset.name}.svg`;
    link.click();
  });
}
draw();
