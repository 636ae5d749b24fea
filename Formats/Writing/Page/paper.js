// The paper's experiments beside ours: for each medium, the rock and the errors, then a map and a table for each θ.

const { facts, examples } = await loadData();
const threeDigits = (value) => (value === null || value < 1e-3 ? scientific(value, 2) : value.toPrecision(3));
const percent = (error) => (error === undefined ? "" : threeDigits(error && 100 * error));

function comparison({ ours, published }) {
  const pairs = ["Unknowns", "L² error, %", "Energy error, %"].map((text) => element("th", { colSpan: 2 }, text));
  const rows = sequence(0, Math.max(ours.rows.length, published.rows.length) - 1).map((step) => {
    const both = (key, text) => [ours, published].map((table) => text(table.rows[step]?.[key]));
    return tableRow("td", [step, ...both("dofs", grouped), ...both("l2Error", percent), ...both("energyError", percent)]);
  });
  const rates = [ours, published].map(({ rate }) => element("td", {}, threeDigits(rate)));
  return element("table", {},
    element("thead", {},
      element("tr", {}, element("th"), ...pairs), tableRow("th", ["Step", ...pairs.flatMap(() => ["ours", "paper"])])),
    element("tbody", {}, ...rows),
    element("tfoot", {}, element("tr", {}, element("td", { colSpan: 5 }, "Rate"), ...rates)));
}

function convergencePlot(runs, across, countOf) {
  const line = (run, at, table, dashed) => ({
    label: `${dashed ? "paper" : "ours"}, θ = ${run.theta}`, colour: inks.series[at % inks.series.length], dashed,
    points: table.rows.map((row, step) => [countOf(row, step), row.energyError]),
  });
  const series = runs.flatMap((run, at) => [line(run, at, run.ours, false), line(run, at, run.published, true)]);
  const legend = [
    ...runs.map((run, at) => ({ label: `θ = ${run.theta}`, colour: series[2 * at].colour })),
    { label: "ours", colour: inks.soft },
    { label: "paper", colour: inks.soft, dashed: true },
  ];
  // An error at round-off would flatten every other line, so it runs off the foot of the plot. Its table has the value.
  const floor = Math.min(1, ...runs.flatMap(({ published }) => published.rows.map(({ energyError }) => energyError))) / 100;
  return { series, legend, across, floor, height: 480 };
}

// Adds an example to the page, and returns the function that draws it.
function addExample({ title, domain, runs }) {
  const grid = element("section", { className: "example" });
  byId("examples").append(element("h2", {}, title), grid);
  const [rock, bySteps, byUnknowns] =
    ["Permeability", "Energy error by step", "Energy error by unknowns"].map((heading) => addFigure(grid, heading));
  const most = Math.max(...runs.map(({ online }) => quantile(online, 1)));
  const maps = runs.map((run) => {
    const column = grid.appendChild(element("div"));
    const figure = addFigure(column, `θ = ${run.theta}`);
    column.append(element("div", { className: "scroll" }, comparison(run)));
    return [figure, onlineMap("Our online functions at each node", run.online, most)];
  });
  const view = { domain, axes: [0, 1, 2], layer: 0 };
  return () => {
    for (const [figure, map] of [[rock, permeabilityMap(domain)], ...maps]) drawMap(figure, view, map);
    drawPlot(bySteps, convergencePlot(runs, "step", (_, step) => step));
    drawPlot(byUnknowns, convergencePlot(runs, "unknowns", ({ dofs }) => dofs));
  };
}

showFacts(facts);
const drawings = examples.map(addExample);
drawNowAndOnResize(() => drawings.forEach((draw) => draw()));
