// The false discovery rate that the reader has chosen, and the words that follow it. The slider counts the rates on offer.
const OWN_STOP = data.rates.findIndex(({ rate }) => rate === data.target);
// These sections rest on the selected edges, and would need the draws to follow another rate.
const FIXED_SECTIONS = ["sources", "levels", "leads", "communities", "convergence"];

const chosenRate = () => data.rates[+$("level").value]?.rate ?? null;
const isChosen = (edge, rate) => (rate === data.target || edge.level === null ? edge.selected : edge.level <= rate);

// Gives the number of edges that the network at this `place` has at the chosen rate, of which the page holds its `graph`.
const edgeCount = ({ place, graph, omitted }) => data.rates[+$("level").value]?.counts?.[place] ?? graph.length + omitted;

// Each part that has other words at other rates keeps its own here.
const templates = [...document.querySelectorAll("template[data-for]")].filter((template) => $(template.dataset.for));
const ownWords = new Map(templates.map(({ dataset }) => [dataset.for, [...$(dataset.for).childNodes]]));
const fixedNotes = FIXED_SECTIONS.map($).filter(Boolean).map((section) => {
  const note = make(section, "p", { class: "own-rate", hidden: "" }, `This section is for the fit's own rate, ${data.target}.`);
  section.firstElementChild.after(note);
  return note;
});
let wordedRate = data.target;

function followRate() {
  const rate = chosenRate();
  $("level-value").textContent = rate ?? "";
  $("level").setAttribute("aria-valuetext", `${rate}`);
  if (rate === wordedRate) return;
  wordedRate = rate;
  for (const [id, own] of ownWords) {
    const other = templates.find(({ dataset }) => dataset.for === id && +dataset.rate === rate);
    $(id).replaceChildren(...(other ? [other.content.cloneNode(true)] : own));
  }
  for (const note of [$("rate-note"), ...fixedNotes]) note.hidden = rate === data.target;
  $("rate-note").textContent = `The ${templates.length ? "page shows" : "edges are those of"} a false discovery rate of ${rate}. ` +
    `The fit's files, its warnings, its communities and its check of convergence are for its own rate, ${data.target}.`;
  if ($("copy")) $("copy").textContent = "Copy";
}

$("level").max = Math.max(0, data.rates.length - 1);
$("level").value = OWN_STOP;
$("level-control").hidden = data.target === null;
