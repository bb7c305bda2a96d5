// Appended to the report of a fit or a comparison, after drive-any.js.
// `expected` is what the folder's files say: the number of edges or differences, how many of them the page must hold,
// a variable's neighbours, each network's edges and predictabilities, the classes of the pairs, and the warnings.
(() => {
  const counted = () => +$("status").textContent.match(/[\d,]+/)[0].replaceAll(",", "");
  const { selected, held, networks } = expected;
  const compares = networks.length > 1;
  const ids = compares ? networks.map((_, at) => `network-${String.fromCharCode(97 + at)}`) : ["network"];
  const canvases = ids.map($);
  const last = $(compares ? "differences" : "network");

  function checkOpening() {
    for (const id of ["headline", "summary"]) expect(+$(id).textContent.match(/Found (\d+)/)[1] === selected, `the ${id} has the count of the CSV file`);
    expect($("headline").textContent.split(". ").length === 1, "the page opens with one sentence");
    const warnings = all("main > .warning");
    expect(`${warnings.map((warning) => warning.textContent)}` === `${expected.warnings}`.replaceAll("`", ""), "every warning is on the page");
    expect(warnings.every((warning) => box(warning).height && box(warning).bottom <= box(canvases[0]).top), "the warnings are in sight, above the network");
    const above = warnings.reduce((sum, warning) => sum + box(warning).height + 16, 0);
    expect(box(canvases[0]).top - above < 250, "the network starts on the first screen");
    expect(box(last).width > 0.9 * Math.min(innerWidth, 1200), "the network has the full width");
    expect($("layout").value !== "force" || box(last.firstChild).width > 0.97 * box(last).width, "the drawing fills that width");
    expect(!$("notes") || (!$("notes").open && box($("notes")).top > box(last).top), "the notes are folded, below the network");
    expect(counted() === held, "the network has the rows of the CSV file, or as many as the stated limit");
    expect(held === selected || $("status").textContent.includes("holds only"), "the page says when edges are left out");
    expect(!all("main b, main i, main img").length, "names stay text");
    expect(document.documentElement.scrollWidth <= innerWidth, "the page does not scroll sideways");
    if (compares && !selected) {
      expect(last.textContent.includes("No difference was found") && !last.querySelector("path"), "a comparison with no difference says so, in place of a picture");
      expect(column(0).length > 0, "its table opens on a group's edges");
    }
    expect($("edge-section").hidden === (selected === 0 && !compares), "the edge table shows when there are edges");
  }

  function checkNetworks() {
    for (const layout of ["circular", "force"]) {
      set("layout", layout);
      expect(!$("panels").innerHTML.includes("NaN"), `the ${layout} layout places everything`);
      expect(all(".edge", last).length > 0 === selected > 0, `the ${layout} layout draws edges`);
      const places = canvases.map((canvas) => `${all(".node circle:first-child", canvas).map((dot) => [dot.cx, dot.cy].map((x) => x.baseVal.value))}`);
      expect(places.every((own) => own === places[0]), `all groups have one ${layout} layout`);
    }
    if (data.names.length > 100) return;
    canvases.forEach((canvas, at) => {
      const { edges, undecided, unsigned, shares } = networks[at];
      expect(all(".edge", canvas).length === edges, "each network draws the edges of its file");
      expect(all(".edge[stroke-dasharray]", canvas).length === undecided, "the undecided edges are dashed");
      expect(all(`.edge[stroke="${data.unsigned}"]`, canvas).length === unsigned, "the edges without a sign have their colour");
      expect(all(".ring", canvas).length === (sampled ? all(".node", canvas).length : 0), "every variable of a posterior has a ring");
      for (const ring of all(".ring", canvas)) {
        mouse(ring, "mousemove");
        const share = shares[data.names.indexOf($("tip").textContent.split("\n")[0])];
        expect(Math.abs(parseFloat(ring.getAttribute("stroke-dasharray")) - 100 * share) < 0.51, "a ring is the predictability in nodes.csv");
      }
    });
  }

  function checkControls() {
    mouse(all(".edge", last)[0], "mousemove");
    expect(!$("tip").hidden && $("tip").textContent.match(/partial correlation|without a sign/), "hovering describes an edge");
    expect($("tip").textContent.includes("95% interval") === sampled, "only a posterior has intervals");
    expect((compares ? /difference/ : /Bayes factor|listed as present/).test($("tip").textContent) === sampled, "hovering gives the evidence, or the difference");

    all("#edges th button")[2].click();
    expect(column(2).every((cell, i, cells) => !i || +cell <= +cells[i - 1]), "the table sorts");
    expect(!/Infinity|∞|null|undefined/.test($("edges").textContent), "every cell has a value");

    const name = column(0)[0];
    set("search", name);
    expect(column(0).every((cell, i) => cell === name || column(1)[i] === name), "searching keeps a variable's edges");
    set("search", "");
    const values = new Map(column(0).map((from, i) => [`${from} ${column(1)[i]}`, column(compares ? 2 + networks.length : 2)[i]]));
    expect(expected.values.every(([from, to, value]) => [undefined, value].includes(values.get(`${from} ${to}`))), "a value is its file's, rounded once");
    set("search", expected.name);
    const beside = column(0).map((cell, i) => (cell === expected.name ? column(1)[i] : cell));
    expect(held < selected || `${beside.sort()}` === `${expected.neighbours.sort()}`, "a search lists all of a variable's neighbours");
    const listed = all("button", all("#found ul").at(-1)).map((button) => button.textContent);
    expect(held < selected || `${listed.sort()}` === `${expected.neighbours}`, "the neighbours are listed beside the picture");
    networks.forEach(({ degree }, at) => expect(held < selected || all("#found p")[at].textContent.match(/(\d+) neighbours?$/)[1] === `${degree}`, "each group counts its own neighbours"));
    expect(!LARGE || all(".node text").length === beside.length + 1, "a search of a large network draws one neighbourhood, with its names");
    set("search", "");
    mouse(all(".node").at(-1), "click");
    expect($("status").textContent.includes("neighbour"), "clicking shows the neighbours");
    set("search", "");

    const [shown, least, width] = [all(".node").length, $("degree").value, box(last.firstChild).width];
    set("degree", 1000);
    expect(shown > 0 && !all(".node").length, "the minimum degree filters");
    set("degree", least);
    set("zoom", 2);
    expect(box(last.firstChild).width > 1.9 * width && document.documentElement.scrollWidth <= innerWidth, "zooming enlarges the network alone");
    set("zoom", 1);
  }

  function checkSections() {
    expect($("level-control").hidden === !sampled, "only a posterior has the slider");
    if (sampled) {
      const counts = [0.005, 0.5, data.target].map((rate) => (dragTo(rate), counted()));
      expect(counts[0] <= held && held <= counts[1], "a higher rate admits more edges");
      expect(counts[2] === held, "the slider at the target gives the selected edges");
    }
    expect(!!$("evidence") === !!expected.evidence && !!$("strength") === compares, "a fit has the classes, and a comparison the strengths");
    for (const name of expected.evidence ? ["present", "undecided", "absent"] : []) {
      expect($("counts").textContent.includes(`${expected.evidence[name]} ${name}`), `the ${name} pairs are counted as in summary.json`);
      const cells = all(`#evidence path.${name}`)[0].getAttribute("d").split("M").length - 1;
      expect(data.names.length > 120 || cells === 2 * expected.evidence[name], `the map has each ${name} pair`);
    }
    expect(!!$("sources") === expected.listed, "expected pairs have their section");
    expect($("table-control").hidden === !compares, "only a comparison has a choice of tables");
    networks.forEach(({ edges }, at) => {
      set("table-of", $("table-of").options[at].value);
      expect(column(0).length === Math.min(edges, 200), "each network has its own table");
    });
    expect($("paragraph").textContent.includes(`pfgraph ${expected.version}`), "the methods paragraph has the version");
    $("copy").click();
    expect(`${getSelection()}`.trim() === $("paragraph").textContent, "the methods paragraph can be copied");
    getSelection().removeAllRanges();

    const files = all(".save").map(saved);
    expect(files.every(({ svg }) => !svg.querySelector("parsererror")), "a saved figure is well formed");
    const figures = compares ? [...ids, "differences", "strength-differences"] : ["network", "heat-map"];
    if (!compares && sampled) figures.push("evidence", ...(selected ? ["strength", "expected-influence", "predictability", "variable-differences"] : []));
    expect(figures.every((name) => files.some((file) => file.name === `${name}.svg`)), "figures can be saved");
  }

  function checkAll() {
    checkOpening();
    checkNetworks();
    set("layout", "circular");
    if (selected) checkControls();
    checkSections();
  }

  drive(checkAll, () => selected && mouse(all(".node").at(-1), "click"));
})();
