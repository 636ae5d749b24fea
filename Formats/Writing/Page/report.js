// The report of one run: six maps, the convergence plot and the table, all following the controls.

const { facts, stop, fellShort, warnings, tolerance, domain, modes, links, steps } = await loadData();
const planes = [[0, 1, 2], [0, 2, 1], [1, 2, 0]];
const cellsAlong = (axis) => domain.cells[axis]?.count ?? 1;
const [stepSlider, layerSlider, planeList, stretchBox, linkBox] = ["step", "layer", "plane", "stretch", "links"].map(byId);
const errorKinds = [["estimate", "Estimate"], ["energyError", "Energy error"], ["l2Error", "L² error"]]
  .filter(([key]) => key === "estimate" || steps.some((step) => step[key] != null));

// Pressure and speed keep the last step's colours, so that steps can be compared. Indicators fall too fast for that.
const final = steps.at(-1);
const allMaps = {
  permeability: [domain.isotropic ? "Permeability" : "Permeability along x", () => permeabilityMap(domain)],
  pressure: ["Pressure", ({ iteration, pressure }) => ({
    subtitle: `Step ${iteration}`, picture: pressure, on: "cells",
    scale: smoothScale(ramps.pressure, "p", pressure, quantile(final.pressure, 0), quantile(final.pressure, 1)),
  })],
  speed: ["Darcy speed", ({ iteration, speed }) => {
    // Only a fluid at rest has no logarithm.
    if (!speed.log) return { subtitle: "No flow", picture: speed, on: "cells", scale: scaleFromZero(ramps.speed, "|v|", speed) };
    const basis = final.speed.log ? final.speed : speed;
    const scale = smoothScale(ramps.speed, "|v|", speed, quantile(basis, 0.01), quantile(basis, 1));
    return { subtitle: `Step ${iteration}, log scale`, picture: speed, on: "cells", scale };
  }],
  modes: ["Auxiliary modes", () => ({
    subtitle: "Kept in each block", picture: modes, on: "blocks", grid: "#fff",
    scale: countScale(ramps.modes, "modes", quantile(modes, 0), quantile(modes, 1)),
  })],
  indicators: ["Error indicators", ({ iteration, indicators }) => {
    const scale = scaleFromZero(ramps.indicators, "δ", indicators);
    return { subtitle: `At each coarse node, step ${iteration}`, picture: indicators, on: "nodes", scale };
  }],
  online: ["Online functions", ({ iteration, online }) =>
    onlineMap(`Added at each node by step ${iteration}`, online, quantile(final.online, 1))],
};

const maps = Object.entries(allMaps)
  .filter(([id]) => final || id === "permeability" || id === "modes")
  .map(([id, [title, at]]) => [addFigure(byId("maps"), title, id), at]);
const convergence = addFigure(byId("history"), "Convergence", "convergence");
const rows = steps.map((step) => tableRow("td", [
  step.iteration, grouped(step.dofs), step.enriched ? grouped(step.enriched) : "–",
  ...errorKinds.map(([key]) => scientific(step[key])),
]));
const table = element("div", { className: "scroll" }, element("table", {},
  element("thead", {}, tableRow("th", ["Step", "Unknowns", "Nodes enriched", ...errorKinds.map(([, label]) => label)])),
  element("tbody", {}, ...rows)));

const currentView = () =>
  ({ domain, axes: planes[planeList.selectedIndex], layer: layerSlider.valueAsNumber, stretch: stretchBox.checked,
    links: linkBox.checked ? links : null });

// Shapes are true unless asked otherwise, or so thin that nothing could be seen.
function choosePlane() {
  const view = currentView();
  const thinness = Math.max(aspectOf(view), 1 / aspectOf(view));
  const through = view.axes[2];
  Object.assign(layerSlider, { max: cellsAlong(through) - 1, value: 0 });
  byId("layer-control").hidden = cellsAlong(through) === 1;
  byId("layer-control").firstChild.textContent = through === 2 ? "Layer" : `Slice along ${axisNames[through]}`;
  byId("stretch-control").hidden = aspectOf(view) > 1 / 4 && aspectOf(view) < 8;
  stretchBox.checked = aspectOf(view) > 1 ? thinness > 80 : thinness > 30;
  byId("maps").style.setProperty("--columns", aspectOf(view) > 5 ? 1 : aspectOf(view) > 1.8 ? 2 : 3);
}

function draw() {
  const [view, chosen] = [currentView(), stepSlider.valueAsNumber];
  const step = steps[chosen];
  stepSlider.nextElementSibling.value = `${step?.iteration} of ${final?.iteration}`;
  layerSlider.nextElementSibling.value = `${view.layer + 1} of ${cellsAlong(view.axes[2])}`;
  for (const [figure, at] of maps) drawMap(figure, view, at(step));
  if (!step) return;
  const series = errorKinds.map(([key, label], kind) =>
    ({ label, colour: inks.series[kind], points: steps.map((each) => [each.iteration, each[key]]) }));
  drawPlot(convergence, { series, tolerance, chosen: step.iteration, height: 380 });
  rows.forEach((row, at) => row.classList.toggle("chosen", at === chosen));
  table.scrollTop = clamp(table.scrollTop, rows[chosen].offsetTop + 60 - table.clientHeight, rows[chosen].offsetTop - 60);
}

showFacts(facts);
byId("notices").append(
  element("p", { className: fellShort ? "notice warning" : "notice" }, stop),
  ...warnings.map((warning) => element("p", { className: "notice warning" }, warning)));
byId("history").append(table);
byId("history").hidden = !final;
byId("links-control").hidden = !links;
byId("step-control").hidden = steps.length < 2;
byId("plane-control").hidden = domain.size.length === 2;
Object.assign(stepSlider, { max: Math.max(0, steps.length - 1), value: steps.length });
planeList.append(...planes.map(([across, up]) => element("option", {}, `${axisNames[across]}–${axisNames[up]}`)));

// A grid that is one cell thick opens on the plane that shows it.
const spread = planes.map(([across, up]) => Math.sign(cellsAlong(across) - 1) + Math.sign(cellsAlong(up) - 1));
planeList.selectedIndex = spread.indexOf(Math.max(...spread));
choosePlane();
planeList.addEventListener("input", choosePlane);
byId("controls").addEventListener("input", draw);
rows.forEach((row, at) => row.addEventListener("click", () => {
  stepSlider.value = at;
  draw();
}));
drawNowAndOnResize(draw);
