// Appended to a report: uses the page as a reader would, and writes what went wrong into #verdict.
// `expected` has the number of edges in edges.csv, how many of them the page must hold, and a variable's neighbours.
(() => {
  const faults = [];
  const expect = (holds, claim) => holds || faults.push(claim);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const set = (id, value) => (($(id).value = value), $(id).dispatchEvent(new Event("input")));
  const mouse = (element, type) => element.dispatchEvent(new MouseEvent(type, { bubbles: true, clientX: 200, clientY: 200 }));
  const counted = () => +$("status").textContent.match(/[\d,]+/)[0].replaceAll(",", "");
  const column = (at) => all("#edges tbody tr").map((row) => row.cells[at].textContent);

  try {
    const { selected, held } = expected;
    expect(+$("summary").textContent.match(/Found (\d+)/)[1] === selected, "the summary counts the edges of edges.csv");
    expect(counted() === held, "the network has the edges of edges.csv, or as many as the stated limit");
    expect(held === selected || $("status").textContent.includes("holds only"), "the page says when edges are left out");
    expect(!all("main b, main i, main img").length, "names stay text");
    expect(document.documentElement.scrollWidth <= innerWidth, "the page does not scroll sideways");
    expect($("edge-section").hidden === (selected === 0), "the edge table shows when there are edges");

    for (const layout of ["force", "circular"]) {
      set("layout", layout);
      expect(!$("network").innerHTML.includes("NaN"), `the ${layout} layout places everything`);
      expect(all(".edge").length > 0 === selected > 0, `the ${layout} layout draws edges`);
    }
    if (selected) {
      mouse(all(".edge")[0], "mousemove");
      expect(!$("tip").hidden && $("tip").textContent.includes("partial correlation"), "hovering describes an edge");
      expect($("tip").textContent.includes("95% interval") === (data.target !== null), "only a posterior has intervals");

      all("#edges th button")[2].click();
      expect(column(2).every((cell, i, cells) => !i || +cell <= +cells[i - 1]), "the table sorts");

      const name = column(0)[0];
      set("search", name);
      expect(column(0).every((cell, i) => cell === name || column(1)[i] === name), "searching keeps a variable's edges");
      set("search", expected.name);
      const beside = column(0).map((cell, i) => (cell === expected.name ? column(1)[i] : cell));
      const drawn = all(".node text").map((label) => label.textContent);
      expect(held < selected || `${beside.sort()}` === `${expected.neighbours.sort()}`, "a search lists all of a variable's neighbours");
      expect(!LARGE || drawn.length === beside.length + 1, "a search of a large network draws one neighbourhood, with its names");
      set("search", "");
      mouse(all(".node").at(-1), "click");
      expect($("status").textContent.includes("neighbour"), "clicking shows the neighbours");
      set("search", "");

      const [shown, least] = [all(".node").length, $("degree").value];
      set("degree", 1000);
      expect(shown > 0 && !all(".node").length, "the minimum degree filters");
      set("degree", least);
    }
    expect($("level-control").hidden === (data.target === null), "only a posterior has the slider");
    if (data.target !== null) {
      const counts = [0.005, 0.5, data.target].map((level) => (set("level", level), counted()));
      expect(counts[0] <= held && held <= counts[1], "a higher rate admits more edges");
      expect(counts[2] === held, "the slider at the target gives the selected edges");
    }

    const saved = [];
    HTMLAnchorElement.prototype.click = function () { saved.push(this.download); };
    all(".save").forEach((button) => button.click());
    expect(saved.includes("network.svg") && saved.includes("heat-map.svg"), "figures can be saved");

    // For the picture.
    set("layout", "force");
    if (selected) mouse(all(".node").at(-1), "click");
  } catch (error) {
    faults.push(`no error is thrown (${error})`);
  }
  make(document.body, "pre", { id: "verdict" }, faults.join("; ") || "passed");
})();
