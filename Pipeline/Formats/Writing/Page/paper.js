// The paper's experiments beside ours: for each medium, a column for the rock and one for each θ.

const { facts, examples } = await loadData();
const percent = (error) =>
  error === undefined ? "" : error === null || error < 1e-5 ? scientific(error && 100 * error, 2) : rounded(100 * error, 3);

function comparison({ ours, published }) {
  const pairs = ["Unknowns", "L² error, %", "Energy error, %"].map((text) => element("th", { colSpan: 2 }, text));
  const rows = sequence(0, Math.max(ours.rows.length, published.rows.length) - 1).map((step) => {
    const both = (key, text) => [ours, published].map((table) => text(table.rows[step]?.[key]));
    return tableRow("td", [step, ...both("dofs", grouped), ...both("l2Error", percent), ...both("energyError", percent)]);
  });
  const rates = [ours, published].map(({ rate }) => element("td", {}, rate === null ? "–" : rounded(rate, rate < 0.01 ? 1 : 3)));
  return element("table", {},
    element("thead", {},
      element("tr", {}, element("th"), ...pairs), tableRow("th", ["Step", ...pairs.flatMap(() => ["ours", "paper"])])),
    element("tbody", {}, ...rows),
    element("tfoot", {}, element("tr", {}, element("td", { colSpan: 5 }, "Rate"), ...rates)));
}

function convergencePlot(runs) {
  const line = (run, at, table, dashed) => ({
    label: `${dashed ? "paper" : "ours"}, θ = ${run.theta}`, colour: inks.series[at % inks.series.length], dashed,
    points: table.rows.map(({ energyError }, step) => [step, energyError]),
  });
  const series = runs.flatMap((run, at) => [line(run, at, run.ours, false), line(run, at, run.published, true)]);
  const legend = [
    ...runs.map((run, at) => ({ label: `θ = ${run.theta}`, colour: series[2 * at].colour })),
    { label: "ours", colour: inks.soft, newRow: true },
    { label: "paper", colour: inks.soft, dashed: true },
  ];
  // An error at round-off would flatten every other line, so it runs off the foot of the plot. Its table has the value.
  const floor = Math.min(1, ...runs.flatMap(({ published }) => published.rows.map(({ energyError }) => energyError))) / 10;
  return { series, legend, floor, height: 320 };
}

// Adds an example to the page, and returns the function that draws it.
function addExample({ title, domain, runs }) {
  const columns = sequence(0, runs.length).map(() => element("div"));
  byId("examples").append(element("h2", {}, title), element("section", { className: "example" }, ...columns));
  const [rock, convergence] = [addFigure(columns[0], "Permeability"), addFigure(columns[0], "Energy error")];
  rock.subtitle.textContent = "Log scale, under the coarse grid";
  const maps = runs.map((run, at) => {
    const figure = addFigure(columns[at + 1], `θ = ${run.theta}`);
    figure.subtitle.textContent = "Our online functions at each node";
    columns[at + 1].append(element("div", { className: "scroll" }, comparison(run)));
    const scale = countScale(ramps.online, "count", 1, Math.max(...runs.map(({ online }) => quantile(online, 1))));
    return [figure, { picture: run.online, on: "nodes", scale, dots: true, grid: "#56607440" }];
  });
  const view = { domain, axes: [0, 1, 2], layer: 0 };
  return () => {
    drawMap(rock, view, { picture: domain.permeability, on: "cells", scale: permeabilityScale(domain), grid: "#ffffffa0" });
    for (const [figure, map] of maps) drawMap(figure, view, map);
    drawPlot(convergence, convergencePlot(runs));
  };
}

showFacts(facts);
const drawings = examples.map(addExample);
drawNowAndOnResize(() => drawings.forEach((draw) => draw()));
