// The table of edges, and the sign on any table that is wider than the screen.
const table = { panel: null, sort: null, descending: true, rows: 200 };
const letter = (at) => String.fromCharCode(65 + at);

// Each has a heading, an edge's value, and perhaps its words.
function columnsOf(panel) {
  const compared = panel.noun === "difference" ? page.groups : [];
  return [
    ["From", (edge) => data.names[edge.from]],
    ["To", (edge) => data.names[edge.to]],
    ...compared.map((_, at) => [`In ${letter(at)}`, (edge) => edge.groups?.[at] ?? null]),
    [compared.length > 2 ? "Largest less least" : compared.length ? "B less A" : panel.directed ? "Coefficient" : "Partial correlation", (edge) => edge.weight],
    ["Size", (edge) => Math.abs(edge.weight)],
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

// Lists the edges of a panel that were `found`.
function drawTable(panel, found) {
  const columns = columnsOf(panel);
  const head = $("edges").tHead.rows[0];
  const redraw = () => drawTable(panel, search());
  if (table.panel !== panel) {
    Object.assign(table, { panel, sort: null });
    head.replaceChildren();
    columns.forEach(([title], column) => make(make(head, "th"), "button", {}, title).addEventListener("click", () => {
      table.descending = table.sort === column ? !table.descending : column > 1;
      table.sort = column;
      redraw();
    }));
    $("more").onclick = () => ((table.rows *= 4), redraw());
  }
  [...head.cells].forEach((cell, column) =>
    cell.setAttribute("aria-sort", column !== table.sort ? "none" : table.descending ? "descending" : "ascending"));

  const value = columns[table.sort]?.[1];
  const order = (a, b) => (typeof (a ?? b) === "string" ? (a ?? "").localeCompare(b ?? "", "en", { numeric: true }) : a - b);
  const byMerit = (a, b) => b.probability - a.probability || Math.abs(b.weight) - Math.abs(a.weight);
  const rows = panel.graph.filter(found.has).sort(value ? (a, b) => order(value(a), value(b)) * (table.descending ? -1 : 1) : byMerit);
  const body = $("edges").tBodies[0];
  body.replaceChildren();
  for (const edge of rows.slice(0, table.rows)) {
    const row = make(body, "tr");
    columns.map(([, get, words]) => (get(edge) === null ? "" : (words ?? get)(edge))).forEach((cell) => make(row, "td", {}, typeof cell === "number" ? shown(cell) : cell));
  }
  $("edges").parentNode.hidden = !rows.length;
  $("more").hidden = rows.length <= table.rows;
  $("rows-note").textContent = !panel.graph.length ? `There are no ${panel.noun}s at this rate.`
    : !rows.length ? `No ${panel.noun} matches the search.`
    : rows.length > table.rows ? `These are the first ${table.rows.toLocaleString("en")} of ${counted(rows.length, panel.noun)}.` : "";
  markWideTables();
}

function markWideTables() {
  for (const box of document.querySelectorAll(".scroll")) {
    box.classList.toggle("wide", box.scrollWidth > box.clientWidth + 1);
  }
}
