// Comes before drive.js or drive-diary.js, with what both use and the checks that hold for any page. They use the page as a
// reader would. `expected.reselected` has the report that `select` gives at each of some rates, and `expected.pairs` some rows
// of the file of evidence.
const faults = [];
const expect = (holds, claim) => holds || faults.push(claim);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const set = (id, value) => (($(id).value = value), $(id).dispatchEvent(new Event("input")));
const mouse = (element, type) => element.dispatchEvent(new MouseEvent(type, { bubbles: true, clientX: 200, clientY: 200 }));
const box = (element) => element.getBoundingClientRect();
const column = (at) => all("#edges tbody tr").map((row) => row.cells[at].textContent);
const sampled = data.target !== null;

// Drags the slider from its left end until it shows this rate.
function dragTo(rate) {
  for (let stop = 0; stop <= +$("level").max; stop++) {
    // Drawing a large page at every stop would take long.
    $("level").value = stop;
    if (chosenRate() === rate) set("level", stop);
    if (chosenRate() === rate && $("level-value").textContent === `${rate}`) return;
  }
  faults.push(`dragging stops at ${rate}`);
}

// Presses a figure's button, and gives the file's name and its content.
function saved(button) {
  const file = {};
  const serialise = XMLSerializer.prototype.serializeToString;
  HTMLAnchorElement.prototype.click = function () { file.name = this.download; };
  XMLSerializer.prototype.serializeToString = function (node) { return (file.text = serialise.call(this, node)); };
  button.click();
  XMLSerializer.prototype.serializeToString = serialise;
  return { name: file.name, svg: new DOMParser().parseFromString(file.text, "image/svg+xml") };
}

function checkRates() {
  // A setting is spelt as its front end does, and convergence is judged at the fit's own rate.
  const result = (within) => all("#result p", within).map((line) => line.textContent.replace(/ To keep only.*/, "")).slice(0, 3).filter((line) => !/converged/.test(line));
  const selection = (within) => within.getElementById("paragraph").textContent.match(/Edges were .*?\d\. /)[0];
  // The columns after these are bridges, which go by the communities of the fit's own rate.
  const hubs = (within) => all("#hubs tr", within).map((row) => [...row.cells].slice(0, 6).map((cell) => cell.textContent));
  const opening = ["headline", "result", "paragraph"].map((id) => $(id).textContent);
  for (const { rate, html } of expected.reselected) {
    const right = new DOMParser().parseFromString(html, "text/html");
    dragTo(rate);
    for (const id of ["headline", "totals"]) expect($(id)?.textContent === right.getElementById(id)?.textContent, `the ${id} at another rate is what select gives`);
    expect(`${hubs(document)}` === `${hubs(right)}`, "the table of variables at another rate is what select gives");
    expect(`${result(document)}` === `${result(right)}`, "the result at another rate is what select gives");
    expect(selection(document) === selection(right), "the methods paragraph follows the rate");
    expect($("status").textContent.includes((+$("headline").textContent.match(/\d+/)[0]).toLocaleString("en")), "the picture has the headline's count");
    expect(!$("rate-note").hidden === (rate !== data.target), "the page says when its rate is not the files'");
    expect(saved(all("#panels .save")[0]).svg.documentElement.textContent.includes(`rate of ${rate}`), "a saved network has the chosen rate");
  }
  if (!sampled) return;
  [0.05, data.target].forEach(dragTo);
  expect(`${["headline", "result", "paragraph"].map((id) => $(id).textContent)}` === `${opening}`, "the words come back with the fit's own rate");
  expect(/R-hat/.test($("paragraph").textContent), "the methods paragraph has R-hat");

  // A browser that restores a control after Back sends no input event.
  $("level").value = 0;
  dispatchEvent(new PageTransitionEvent("pageshow"));
  expect($("level-value").textContent === `${data.rates[0].rate}`, "the page agrees with its controls after Back");
  dragTo(data.target);
}

function checkLookingUp() {
  expected.pairs.forEach(([from, to, probability], at) => {
    set("search", [`${from}, ${to}`, `${from} ${to}`, `${from} – ${to}`][at % 3]);
    const [, bound, number] = all("#found ul")[0]?.textContent.match(/probability (at most )?(\d\.\d{3})/) ?? [];
    expect(bound ? +probability <= +number : Math.abs(probability - number) < 0.000501, "any pair can be looked up, with the probability in its file");
    expect(all("#edges tbody tr").length <= 2, "the table has only the pair that was found");
  });
  set("search", `${data.names[0]}, ${data.names.at(-1)}`);
  expect(/An edge|No edge|no room/.test($("found").textContent), "a pair is said to be an edge or not");
  set("search", "no such name");
  expect(!column(0).length && $("found").textContent.includes("No variable"), "a search with no match says so, and lists no edge");
  set("search", "");
}

function checkMovingToMatch() {
  const isInSight = (mark) => {
    const { left, top, width, height } = box(mark);
    const [x, y] = [left + width / 2, top + height / 2];
    const frame = box(mark.closest(".canvas"));
    return x > Math.max(0, frame.left) && x < Math.min(innerWidth, frame.right) && y > Math.max(box($("search")).bottom, frame.top) && y < Math.min(innerHeight, frame.bottom);
  };
  const lowest = all(".node").reduce((best, node) => (box(node).top > box(best).top ? node : best), all(".node")[0]);
  if (!lowest) return;
  mouse(lowest, "mousemove");
  set("search", $("tip").textContent.split("\n")[0]);
  for (const zoom of [1, 4, 1]) {
    if (+$("zoom").value !== zoom) set("zoom", zoom);
    expect(all(".match").some(isInSight), `a match is in sight at a zoom of ${zoom}`);
    expect(innerWidth < 700 || (box($("found")).top < innerHeight && box($("found")).bottom > 0), "its neighbours are listed beside it");
    expect(box($("search")).top >= 0, "the controls stay in sight");
  }
  set("search", "");
  scrollTo(0, 0);
}

function checkWidths() {
  for (const { canvas, key, title } of panels) {
    const edges = all(".edge", canvas).slice(-200).map((edge) => {
      mouse(edge, "mousemove");
      const size = Math.abs($("tip").textContent.match(/\n(?:partial correlation|difference|coefficient|size, without a sign) (\S+)(\n|$)/)[1]);
      return { size, width: +edge.getAttribute("stroke-width") };
    }).sort((a, b) => a.size - b.size);
    if (!edges.length) continue;
    expect(edges.every((edge, at) => !at || edge.size < edges[at - 1].size + 0.01 || edge.width > edges[at - 1].width), "a larger edge is always wider");
    const words = saved(key.querySelector(".save")).svg.documentElement.textContent;
    expect(all(":scope > span", key).every((entry) => words.includes(entry.textContent)) && /size \d/.test(words), "a saved network has its key");
    expect(words.includes(panels.length > 1 ? title : document.title), "a saved network has its title");
  }
  dispatchEvent(new Event("scroll"));
  expect($("tip").hidden, "scrolling ends a tooltip");
}

function checkTables() {
  scrollTo(0, 0);
  expect(box($("search")).bottom <= box($("panels")).top, "the controls come before the pictures");
  expect(!/`/.test(all("#result, .warning").map((part) => part.textContent).join()), "no backtick shows");
  for (const frame of all(".scroll")) expect(frame.scrollWidth > frame.clientWidth + 1 === getComputedStyle(frame, "::before").content.includes("More columns"), "a table says when it has more columns");
  if (!column(0).length) return;
  const headings = all("#edges th button");
  const at = headings.findIndex((heading) => heading.textContent === "Size");
  headings[at].click();
  expect(column(at - 1).every((cell, i, cells) => !i || Math.abs(cell) <= Math.abs(cells[i - 1])), "the edges sort by size");
}

// Runs the page's own checks and then these, and writes what went wrong into #verdict, outside the frame.
function drive(own, pose) {
  try {
    own();
    set("layout", LARGE ? "circular" : "force");
    [checkTables, checkWidths, checkRates, checkLookingUp, checkMovingToMatch].forEach((check) => check());
    // For the picture.
    pose();
  } catch (error) {
    faults.push(`no error is thrown (${error})`);
  }
  top.document.body.append(Object.assign(top.document.createElement("pre"), { id: "verdict", textContent: [...new Set(faults)].join("; ") || "passed" }));
}
