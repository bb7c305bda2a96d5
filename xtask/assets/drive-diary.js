// Appended to the report of a diary, as drive.js is to any other. `expected` has the edges of each graph's file, as pairs of names.
(() => {
  const faults = [];
  const expect = (holds, claim) => holds || faults.push(claim);
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const set = (id, value) => (($(id).value = value), $(id).dispatchEvent(new Event("input")));
  const tip = (element) => (element.dispatchEvent(new MouseEvent("mousemove", { bubbles: true })), $("tip").textContent.split("\n")[0]);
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

  try {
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
    const [strict, loose, usual] = [0.005, 0.5, data.target].map((level) => (set("level", level), all(".edge").length));
    expect(strict <= usual && usual <= loose && usual === expected.graphs.flat().length, "the slider acts on every graph");
    // For the picture.
    set("table-of", $("table-of").options[0].value);
  } catch (error) {
    faults.push(`no error is thrown (${error})`);
  }
  const verdict = Object.assign(top.document.createElement("pre"), { id: "verdict", textContent: [...new Set(faults)].join("; ") || "passed" });
  top.document.body.append(verdict);
})();
