// The drawing of one network. Names only ever reach the page as text nodes or attribute values.
const INK = "#22272e";
const GREY = "#e4e7eb";
const VERDICTS = ["present", "undecided", "absent", "given beforehand"];
// A smaller variable has no room for a ring.
const LEAST_RINGED = 4;
// A loop of this weight is drawn at full strength.
const STRONG_LOOP = 0.5;
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const factor = (edge) => `${["≤ ", "", "≥ "][edge.side + 1]}${edge.factor.toLocaleString("en", { maximumSignificantDigits: 3 })}`;

const isSigned = (edge) => !data.nominal.includes(edge.from) && !data.nominal.includes(edge.to);
const shown = (value) => value.toFixed(3);
const pairName = ({ from, to }, directed) => `${data.names[from]} ${directed ? "→" : "–"} ${data.names[to]}`;
// The width of an edge grows in step with its size, up to that of the panel's `largest`.
const widthOf = (size, largest, dot) => 0.7 + (Math.min(7, Math.max(3.5, 0.55 * dot)) * size) / largest;
const labelsOf = (places) => places.map((at) => page.groups[at].label).join("; ");

function make(parent, tag, attributes = {}, text = null) {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const element = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, typeof value === "number" ? +value.toFixed(2) : value);
  }
  if (text !== null) element.textContent = text;
  return parent.appendChild(element);
}

// Gives a line for each thing that is known of a pair.
function facts(edge, directed) {
  const lines = edge.groups?.map((value, at) => `partial correlation ${shown(value)} in ${page.groups[at].label}`) ?? [];
  const measure = edge.groups ? "difference" : directed ? "coefficient" : isSigned(edge) ? "partial correlation" : "size, without a sign";
  if (edge.weight !== null) lines.push(`${measure} ${shown(edge.weight)}`);
  if (edge.lower !== null) lines.push(`95% interval ${shown(edge.lower)} to ${shown(edge.upper)}`);
  if (edge.probability !== null) lines.push(`probability ${shown(edge.probability)}`);
  if (edge.apart?.length) lines.push(`apart: ${labelsOf(edge.apart)}`);
  if (edge.factor !== null) lines.push(`Bayes factor ${factor(edge)}`);
  if (edge.verdict !== null) lines.push(VERDICTS[edge.verdict]);
  if (edge.known !== null) lines.push(`listed as ${edge.known}`);
  return lines;
}

const hideTip = () => ($("tip").hidden = true);

function hover(element, text) {
  const tip = $("tip");
  element.addEventListener("mousemove", (event) => {
    tip.textContent = text();
    tip.hidden = false;
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
  });
  element.addEventListener("mouseleave", hideTip);
}

// A finger never leaves what it has touched, so anything else that happens ends the tip.
for (const type of ["scroll", "touchstart", "beforeprint"]) addEventListener(type, hideTip, { capture: true, passive: true });

function marker(parent, [x, y], r, category) {
  const [, fill, shape] = data.categories[category] ?? [null, data.plain, 0];
  if (shape % 3 === 0) return make(parent, "circle", { cx: x, cy: y, r, fill });
  const d = shape % 3 === 1 ? `M${x - r} ${y - r}h${2 * r}v${2 * r}h${-2 * r}z` : `M${x} ${y - r}l${r} ${2 * r}h${-2 * r}z`;
  return make(parent, "path", { d, fill });
}

// A white disc, with this share of its rim dark, clockwise from the top.
function ring(parent, [cx, cy], radius, share) {
  const circle = { cx, cy, r: 0.83 * radius, "stroke-width": 0.34 * radius };
  make(parent, "circle", { ...circle, fill: "white", stroke: "#d5d9de" });
  const dashes = { pathLength: 100, "stroke-dasharray": `${Math.round(100 * share)} 100`, transform: `rotate(-90 ${cx.toFixed(2)} ${cy.toFixed(2)})` };
  make(parent, "circle", { ...circle, ...dashes, class: "ring", fill: "none", stroke: INK });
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

function curve(layout, edge) {
  const [a, b] = [layout.point(edge.from), layout.point(edge.to)];
  const [start, bend, end] = [a, layout.bend(a, b), b].map((point) => point.map((x) => x.toFixed(1)).join(" "));
  return `M${start}Q${bend} ${end}`;
}

// The paths of an arrow's shaft and head. It bends to its right, so that it does not cover the one that runs back.
function arrow(layout, edge) {
  const [a, b] = [layout.point(edge.from), layout.point(edge.to)];
  const [dot, size] = [layout.dot, 6 + 0.35 * layout.dot];
  const heading = (from, to) => Math.atan2(to[1] - from[1], to[0] - from[0]);
  const step = ([x, y], angle, length) => [x + length * Math.cos(angle), y + length * Math.sin(angle)];
  const text = (...points) => points.flat().map((x) => x.toFixed(1)).join(" ");
  const head = (back) => {
    const [tip, base] = [step(b, back, dot), step(b, back, dot + size)];
    return [base, `M${text(tip, step(base, back + Math.PI / 2, 0.45 * size), step(base, back - Math.PI / 2, 0.45 * size))}z`];
  };
  if (edge.from === edge.to) {
    const [out, back] = [-0.5, 0.5].map((turn) => heading(a, layout.loopward(a)) + turn);
    const [base, tip] = head(back);
    return [`M${text(step(a, out, dot))}C${text(step(a, out, 2 * dot + 22), step(a, back, 2 * dot + 22), base)}`, tip];
  }
  const bend = step([(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], heading(a, b) + Math.PI / 2, 0.08 * Math.hypot(b[0] - a[0], b[1] - a[1]) + 6);
  const [base, tip] = head(heading(b, bend));
  return [`M${text(a)}Q${text(bend, base)}`, tip];
}

function resize(svg, width, height) {
  for (const [name, value] of Object.entries({ width, height, viewBox: `0 0 ${width} ${height}` })) svg.setAttribute(name, value);
}

function emptyPicture(panel) {
  panel.canvas.replaceChildren();
  return make(panel.canvas, "svg", { "font-family": "Helvetica, Arial, sans-serif", fill: INK, role: "img", "aria-label": panel.title });
}

// Puts some lines of text where a picture would have nothing to show.
function drawWords(panel, width, lines) {
  const svg = emptyPicture(panel);
  make(svg, "rect", { width: "100%", height: "100%", fill: "#f6f8fa" });
  lines.forEach((line, at) => make(svg, "text", { x: width / 2, y: 34 + 22 * at, "font-size": at ? 13 : 15, "text-anchor": "middle" }, line));
  resize(svg, width, 36 + 22 * lines.length);
  svg.style.width = "100%";
}

// Draws the panel's `graph` over the grey `context`, and returns how many of its edges it drew. The `scene` says which
// variables are shown, what was found, and what counts as a strong edge. `focus` is told of clicks.
function drawNetwork(panel, layout, { nodes, degrees, near, found, strong }, context, focus) {
  const placed = new Set(nodes);
  const matches = found.matches;
  const lit = (edge) => !near || found.has(edge);
  const visible = (edges) => edges.filter((edge) => placed.has(edge.from) && placed.has(edge.to))
    .sort((a, b) => lit(b) - lit(a) || Math.abs(b.weight) - Math.abs(a.weight)).slice(0, data.mostDrawn).reverse();
  const svg = emptyPicture(panel);
  make(svg, "rect", { width: "100%", height: "100%", fill: "white" }).addEventListener("click", () => focus(null));
  if (context.length) make(svg, "path", { d: visible(context).map((edge) => curve(layout, edge)).join(""), fill: "none", stroke: GREY, "pointer-events": "none" });
  const drawn = visible(panel.graph);
  for (const edge of drawn) {
    const strength = Math.min(1, Math.abs(edge.weight) / (edge.from === edge.to ? STRONG_LOOP : strong));
    const opacity = !lit(edge) ? 0.05 : Math.max(near || context.length ? 0.6 : 0, 0.2 + 0.7 * strength);
    const width = widthOf(Math.abs(edge.weight), panel.largest, layout.dot);
    const colour = isSigned(edge) ? panel.colours[edge.weight > 0 ? 0 : 1] : data.unsigned;
    const [shaft, head] = panel.directed ? arrow(layout, edge) : [curve(layout, edge)];
    const path = make(svg, "path", { class: "edge", d: shaft, fill: "none", stroke: colour, opacity, "stroke-width": width });
    if (head) make(svg, "path", { class: "head", d: head, fill: colour, opacity, "pointer-events": "none" });
    if (edge.verdict) path.setAttribute("stroke-dasharray", "5 4");
    hover(path, () => [pairName(edge, panel.directed), ...facts(edge, panel.directed)].join("\n"));
  }
  const own = data.names.map(() => 0);
  panel.graph.forEach((edge) => (own[edge.from]++, edge.from !== edge.to && own[edge.to]++));
  // Labels go to the variables in focus first, and then to the hubs.
  const [rank, taken] = [(node) => degrees[node] + (matches.has(node) ? 2e6 : near?.has(node) ? 1e6 : 0), []];
  const groups = [...nodes].sort((a, b) => rank(b) - rank(a)).map((node) => {
    const group = make(svg, "g", { class: "node", opacity: !near || near.has(node) ? 1 : 0.25 });
    const [point, share, radius] = [layout.point(node), panel.rings[node], Math.max(layout.dot, matches.has(node) ? 5 : 0)];
    const ringed = share !== undefined && layout.dot >= LEAST_RINGED;
    if (ringed) ring(group, point, radius, share);
    marker(group, point, ringed ? 0.5 * radius : panel.directed ? 0.85 * radius : Math.min(radius, 3 + 0.35 * radius), data.membership[node]);
    if (matches.has(node)) make(group, "circle", { class: "match", cx: point[0], cy: point[1], r: radius + 5, fill: "none", stroke: "#e69f00", "stroke-width": 3 });
    const label = layout.label(node, taken);
    if (label) make(group, "text", { ...label, "font-weight": matches.has(node) ? "bold" : "normal" }, short(data.names[node]));
    const category = data.categories[data.membership[node]]?.[0];
    const explained = share !== undefined && `predictability ${share.toFixed(2)}`;
    hover(group, () => [data.names[node], category, counted(own[node], panel.noun), explained].filter(Boolean).join("\n"));
    group.addEventListener("click", () => focus(node));
    return group;
  });
  svg.append(...groups.reverse());
  const width = layout.size[0];
  const height = drawLegend(svg, width, nodes.length ? layout.size[1] : 50) + (data.caveat ? 22 : 0);
  if (data.caveat) make(svg, "text", { x: width / 2, y: height - 7, "font-size": 11, "text-anchor": "middle" }, data.caveat);
  if (!nodes.length) make(svg, "text", { x: width / 2, y: 28, "font-size": 14, "text-anchor": "middle" }, panel.graph.length ? "No variable has that many edges." : `There are no ${panel.noun}s.`);
  resize(svg, width, height);
  svg.style.width = `calc(${layout.fills ? "100%" : `min(100%, ${width}px)`} * ${$("zoom").value})`;
  return drawn.length;
}
