"use strict";

const figures = JSON.parse(document.getElementById("figures").textContent);
const font = { family: "system-ui, sans-serif", size: 12, color: "#1c2430" };
const options = { displayModeBar: false, responsive: true };

function timeAxis(traces) {
  const first = Math.min(figures.timeLimit / 10, ...traces.map((trace) => trace.x[0]));
  const range = [Math.max(first, 0.001) / 1.3, figures.timeLimit * 1.2];
  const tickvals = [0.01, 0.1, 1, 10, 100, 1000, 10000].flatMap((power) => [power, 3 * power]);
  const ticktext = tickvals.map((seconds) => `${Number(seconds.toPrecision(1))} s`);
  return { type: "log", range: range.map(Math.log10), tickvals, ticktext, tickangle: 0 };
}

function drawCactus(element) {
  const layout = {
    font,
    margin: { l: 55, r: 10, t: 10, b: 30 },
    xaxis: timeAxis(figures.cactus),
    yaxis: { title: { text: "Instances closed" }, rangemode: "tozero" },
    hoverlabel: { namelength: -1 },
  };
  Plotly.newPlot(element, figures.cactus, layout, options);
}

function drawCurves(element, traces) {
  const layout = {
    font: { ...font, size: 11 },
    margin: { l: 48, r: 8, t: 6, b: 24 },
    showlegend: false,
    xaxis: timeAxis(traces),
    yaxis: { automargin: true, zeroline: false, hoverformat: ".12~r" },
    hoverlabel: { namelength: -1 },
  };
  Plotly.newPlot(element, traces, layout, options);
}

// A hundred charts would hold the page up for seconds, so each is drawn as it comes into view.
function whenVisible(element, draw) {
  const observer = new IntersectionObserver((entries) => {
    if (entries.some((entry) => entry.isIntersecting)) {
      observer.disconnect();
      draw();
    }
  }, { rootMargin: "400px" });
  observer.observe(element);
}

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const column = heading.cellIndex;
  const wasAscending = heading.ariaSort ? heading.ariaSort === "ascending" : column > 0;
  for (const other of heading.parentElement.cells) other.ariaSort = null;
  heading.ariaSort = wasAscending ? "descending" : "ascending";
  const compare = (a, b) => column > 0
    ? a.dataset.key - b.dataset.key
    : a.textContent.localeCompare(b.textContent, undefined, { numeric: true });
  const sign = wasAscending ? -1 : 1;
  body.append(...[...body.rows].sort((a, b) => sign * compare(a.cells[column], b.cells[column])));
}

for (const heading of document.querySelectorAll(".sortable thead th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
document.getElementById("filter")?.addEventListener("input", (event) => {
  const wanted = event.target.value.toLowerCase();
  for (const element of document.querySelectorAll("[data-instance]")) {
    element.hidden = !element.dataset.instance.toLowerCase().includes(wanted);
  }
});
document.querySelectorAll("#cactus").forEach(drawCactus);
document.querySelectorAll(".curve").forEach((element, index) => {
  whenVisible(element, () => drawCurves(element, figures.curves[index]));
});
