// Where the variables and their labels go.
"use strict";
const $ = (id) => document.getElementById(id);
const page = JSON.parse($("data").textContent);
const data = page.common;
const MOST_LABELS = 260;
const MOST_SPREAD = 1200;

const short = (name) => ([...name].length > 22 ? [...name].slice(0, 21).join("") + "…" : name);
const labelWidth = (name, size) => 0.66 * size * short(name).length;

// A layout gives the picture's size, each node's point, each edge's control point, a point that a loop lies towards, and labels.
// Each drawing keeps its own list of the places that labels have `taken`.
function circular(nodes, room) {
  const count = Math.max(nodes.length, 1);
  const radius = Math.min(400, Math.max(130, 4 * count, Math.min(0.36 * room, 20 * count)));
  const font = Math.min(13, (5.9 * radius) / count);
  const labelled = nodes.length <= MOST_LABELS;
  const dot = Math.max(1.3, Math.min(13, (2.4 * radius) / count));
  // Loops lie outside the circle, between the variables and their labels.
  const rim = dot + (page.directed ? 0.6 * dot + 16 : 0);
  const half = radius + rim + 12 + Math.max(0, ...nodes.map((node) => labelWidth(data.names[node], labelled ? font : 10)));
  const at = (turn, r) => [half + r * Math.sin(2 * Math.PI * turn), half - r * Math.cos(2 * Math.PI * turn)];
  const turns = new Map(nodes.map((node, place) => [node, place / count]));
  return {
    size: [2 * half, 2 * half],
    dot,
    point: (node) => at(turns.get(node), radius),
    loopward: (point) => point.map((x) => 2 * x - half),
    bend([x0, y0], [x1, y1]) {
      const bow = Math.min(0.9, 0.12 + (0.9 * Math.hypot(x1 - x0, y1 - y0)) / radius);
      return [(x0 + x1) / 2, (y0 + y1) / 2].map((middle) => middle + bow * (half - middle));
    },
    label(node, taken) {
      const turn = turns.get(node);
      if (!labelled && taken.some((other) => Math.min(Math.abs(other - turn), 1 - Math.abs(other - turn)) * radius < 2)) return null;
      taken.push(turn);
      const [x, y] = at(turn, radius + rim + 4);
      const transform = `rotate(${(360 * turn + (turn < 0.5 ? -90 : 90)).toFixed(1)} ${x.toFixed(1)} ${y.toFixed(1)})`;
      return { x, y, dy: "0.35em", transform, "font-size": labelled ? font : 10, "text-anchor": turn < 0.5 ? "start" : "end" };
    },
  };
}

// Moves points that are closer than `gap` apart, within the box.
function spread(points, gap, [left, top, right, bottom]) {
  for (let pass = 0; pass < 40; pass++) {
    points.forEach((a, i) => {
      for (let k = 0; k < i; k++) {
        const b = points[k];
        const [dx, dy] = [a[0] - b[0] || 0.1, a[1] - b[1]];
        if (Math.abs(dx) >= gap || Math.abs(dy) >= gap) continue;
        const push = Math.max(0, gap / Math.hypot(dx, dy) - 1) / 3;
        [a[0], a[1], b[0], b[1]] = [a[0] + push * dx, a[1] + push * dy, b[0] - push * dx, b[1] - push * dy];
      }
    });
    for (const a of points) [a[0], a[1]] = [Math.min(right, Math.max(left, a[0])), Math.min(bottom, Math.max(top, a[1]))];
  }
}

// It fills the `room` that there is, in pixels, so that labels keep their size on any screen.
function forceDirected(nodes, room, zoom) {
  const [count, many] = [Math.max(nodes.length, 1), nodes.length > MOST_LABELS];
  const width = zoom * room;
  const height = zoom * Math.min(Math.max(1.25 * room, 300), Math.max(0.56 * room, 500, Math.min(75 * Math.sqrt(count), 0.85 * room)), 260 + 24 * count);
  const dot = Math.max(2.8, Math.min(16, 0.125 * Math.sqrt((width * height) / count)));
  const font = count > 60 || width < 500 ? 11 : 13;
  const box = [dot + 14, dot + font + 8, width - dot - 14, height - Math.max(dot + font + 6, page.directed ? 2 * dot + 16 : 0)];
  const [placed, loose] = [true, false].map((has) => nodes.filter((node) => !!data.positions[node] === has));
  const ranges = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...placed.map((node) => data.positions[node][axis]))));
  const scaled = (node) => ranges.map(([low, high], axis) =>
    box[axis] + (box[axis + 2] - box[axis]) * (high > low ? (data.positions[node][axis] - low) / (high - low) : 0.5));
  const points = new Map(placed.map((node) => [node, scaled(node)]));
  if (count <= MOST_SPREAD) spread([...points.values()], (many ? 2.6 : 3.6) * dot, box);
  // Variables that never have an edge stand in rows beneath the rest.
  const step = 2 * dot + 8;
  const across = Math.max(1, Math.floor((box[2] - box[0]) / step));
  loose.forEach((node, place) => points.set(node, [box[0] + step * (place % across), height + step * (1 + Math.floor(place / across))]));
  const overlap = (a, b) => Math.abs(a[0] - b[0]) < a[2] + b[2] && Math.abs(a[1] - b[1]) < a[3] + b[3];
  const dots = many ? [] : [...points.values()].map(([x, y]) => [x, y, 0.8 * dot, 0.8 * dot]);
  return {
    size: [width, height + (loose.length ? step * (1 + Math.ceil(loose.length / across)) : 0)],
    dot,
    fills: true,
    point: (node) => points.get(node),
    loopward: ([x, y]) => [x, y + 1],
    bend: ([x0, y0], [x1, y1]) => [(x0 + x1) / 2, (y0 + y1) / 2],
    label(node, taken) {
      if (many && taken.length >= 40) return null;
      const [[x, y], half, tall] = [points.get(node), labelWidth(data.names[node], font) / 2, font / 2];
      const within = (centre) => Math.min(width - half, Math.max(half, centre));
      const [up, side] = [dot + tall + 2, dot + half + 2];
      const free = [[x, y - up], [x, y + up], [x + side, y], [x - side, y]]
        .map(([u, v]) => [within(u), v, half, tall])
        .find((place) => ![taken, dots].some((others) => others.some((other) => overlap(place, other))));
      if (!free) return null;
      taken.push(free);
      return { x: free[0], y: free[1], dy: "0.35em", "font-size": font, "text-anchor": "middle", stroke: "white", "stroke-width": 3, "paint-order": "stroke" };
    },
  };
}
