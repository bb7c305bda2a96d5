// The key under a network, and the file that a figure is saved as.

// Each entry is a ring, or a line with its colour, its width and perhaps dashes. It has only what the picture has.
function keyOf(panel, dot) {
  const has = (selector) => !!panel.canvas.querySelector(selector);
  const line = (colour, words, width = 3) => ({ colour, words, width });
  const entries = [];
  if (has(".edge")) {
    entries.push(...panel.meanings.map((words, at) => line(panel.colours[at], words)));
    if (data.nominal.length) entries.push(line(data.unsigned, "no sign (nominal)"));
    if (panel.noun === "difference") entries.push(line(GREY, "an edge in any group"));
    if (has(".edge[stroke-dasharray]")) entries.push({ ...line("#57606a", "undecided", 2), dashed: true });
    for (const size of [panel.largest / 4, panel.largest]) entries.push(line("#57606a", `size ${size.toFixed(2)}`, widthOf(size, panel.largest, dot)));
  }
  if (has(".ring")) entries.push({ words: "variance explained", isRing: true });
  return entries;
}

function drawKey(panel, dot) {
  panel.keyEntries = keyOf(panel, dot);
  panel.key.replaceChildren();
  for (const { colour, words, width, dashed, isRing } of panel.keyEntries) {
    const item = make(panel.key, "span");
    const { style } = make(item, "span", { class: `swatch ${isRing ? "rim" : "line"}` });
    if (isRing) style.borderColor = `${INK} ${INK} #d5d9de #d5d9de`;
    else style.borderTop = `${Math.round(width)}px ${dashed ? "dashed" : "solid"} ${colour}`;
    item.append(words);
  }
  make(panel.key, "button", { class: "save" }, "Save as SVG");
}

// Gives a network's picture as it must be to stand alone: with its title above, and its key and its rate below.
function standingAlone(panel, captions) {
  const picture = panel.canvas.firstChild.cloneNode(true);
  const { width: ownWidth, height: ownHeight } = panel.canvas.firstChild.viewBox.baseVal;
  const width = Math.max(ownWidth, ...[panel.title, ...captions].map((words) => 20 + 8 * words.length));
  const svg = make(document.createDocumentFragment(), "svg", { "font-family": picture.getAttribute("font-family"), fill: INK });
  make(svg, "rect", { width: "100%", height: "100%", fill: "white" });
  make(svg, "text", { x: width / 2, y: 22, "font-size": 15, "font-weight": "bold", "text-anchor": "middle" }, panel.title);
  make(svg, "g", { transform: `translate(${(width - ownWidth) / 2} 32)` }).append(...[...picture.childNodes].slice(1));
  let x = 10;
  let y = 32 + ownHeight + 14;
  for (const { colour, words, width: thickness, dashed, isRing } of panel.keyEntries) {
    const room = 40 + 6.5 * words.length;
    if (x > 10 && x + room > width) [x, y] = [10, y + 20];
    if (isRing) ring(svg, [x + 12, y], 8, 0.5);
    else make(svg, "line", { x1: x, y1: y, x2: x + 24, y2: y, stroke: colour, "stroke-width": thickness, "stroke-dasharray": dashed ? "5 4" : "none" });
    make(svg, "text", { x: x + 29, y, dy: "0.35em", "font-size": 12 }, words);
    x += room;
  }
  captions.forEach((words) => make(svg, "text", { x: 10, y: (y += 20), dy: "0.35em", "font-size": 12 }, words));
  resize(svg, width, y + 16);
  return svg;
}

function download(name, svg) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" }));
  link.download = `${name}.svg`;
  link.click();
}
