// Appended to the report of a diary, after drive-any.js. `expected` has the edges of each graph's file, as pairs of names.
(() => {
  const tip = (element) => (mouse(element, "mousemove"), $("tip").textContent.split("\n")[0]);
  const canvases = ["temporal", "contemporaneous", "between"].map($).filter(Boolean);

  function checkLayout(layout) {
    set("layout", layout);
    expect(!$("panels").innerHTML.includes("NaN"), `the ${layout} layout places everything`);
    const centres = (canvas) => new Map(all(".node circle:first-child", canvas).map((dot) => [tip(dot), [dot.cx, dot.cy].map((x) => x.baseVal.value)]));
    expect(canvases.every((canvas) => `${[...centres(canvas)]}` === `${[...centres(canvases[0])]}`), `all graphs have one ${layout} layout`);
    canvases.forEach((canvas, at) => {
      const listed = expected.graphs[at].map((pair) => pair.join(at ? " – " : " → "));
      expect(`${all(".edge", canvas).map(tip).sort()}` === `${listed.sort()}`, "each graph draws the edges of its file");
      expect(all(".head", canvas).length === (at ? 0 : listed.length), "the lags alone have heads");
    });
    const places = [...centres(canvases[0])];
    for (const head of all(".head")) {
      const { x, y } = head.getPointAtLength(0);
      const distance = ([, centre]) => Math.hypot(centre[0] - x, centre[1] - y);
      const [nearest] = places.reduce((best, own) => (distance(own) < distance(best) ? own : best));
      expect(tip(head.previousSibling).endsWith(`→ ${nearest}`), "an arrow points at the variable that is predicted");
    }
  }

  function checkAll() {
    expect(canvases.length === expected.graphs.length, "each graph has a panel");
    expect($("headline").textContent.startsWith(`Found ${expected.graphs[0].length} temporal`), "the headline has the count of the CSV file");
    expect(!all("main b, main i, main img").length, "names stay text");
    expect(document.documentElement.scrollWidth <= innerWidth, "the page does not scroll sideways");
    ["force", "circular"].forEach(checkLayout);
    expected.graphs.forEach((edges, at) => {
      set("table-of", $("table-of").options[at].value);
      expect(all("#edges tbody tr").length === edges.length, "each graph has its own table");
      expect(!edges.length || $("edges").textContent.includes("Coefficient") === !at, "a lag is a coefficient");
    });
    const [strict, loose, usual] = [0.005, 0.5, data.target].map((rate) => (dragTo(rate), all(".edge").length));
    expect(strict <= usual && usual <= loose && usual === expected.graphs.flat().length, "the slider acts on every graph");
  }

  drive(checkAll, () => (set("table-of", $("table-of").options[0].value), set("layout", "circular"), set("search", data.names[3])));
})();
