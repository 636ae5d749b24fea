// The report of one run: the maps that its method has, the convergence plot and the table, all following the controls.
// A report of named cases has the rock's maps alone.

const { facts, stop, fellShort, warnings, notes, tolerance, domain, shown, coarse, trace, modes, links, steps } =
    await loadData();
const hasCases = steps.some((step) => step.name != null);
const usesBlocks = ["modes", "indicators", "online"].some((id) => shown.includes(id));
const nameOf = (step) => step.name ?? `Step ${step.iteration}`;
const planes = [[0, 1, 2], [0, 2, 1], [1, 2, 0]];
const cellsAlong = (axis) => domain.cells[axis]?.count ?? 1;
const [stepSlider, layerSlider, planeList, stretchBox, linkBox] = ["step", "layer", "plane", "stretch", "links"].map(byId);
const errorKinds = [["estimate", "Estimate"], ["energyError", "Energy error"], ["l2Error", "L² error"]]
  .filter(([key]) => key === "estimate" || steps.some((step) => step[key] != null));

// Pressure and speed keep the last step's colours, so that steps can be compared. Indicators fall too fast for that.
const final = steps.at(-1);
const basisOf = (step) => (hasCases ? step : final);
const timeMap = (picture) => ({
  subtitle: "Log scale", picture, on: "cells", wells: trace.wells,
  scale: smoothScale(ramps.speed, "time", picture, quantile(picture, 0), quantile(picture, 0.99)),
});
const portMap = (picture, names) => ({
  subtitle: names.slice(0, 6).map((name, at) => `${at + 1}: ${name}`).join(", ") + (names.length > 6 ? ", …" : ""),
  picture, on: "cells", wells: trace.wells,
  scale: countScale(ramps.pressure, "no.", quantile(picture, 0), quantile(picture, 1)),
});
const allMaps = {
  permeability: [domain.isotropic ? "Permeability" : "Permeability along x", () =>
    ({ ...permeabilityMap(domain), ...(usesBlocks ? {} : { subtitle: "Log scale", grid: null }) })],
  coarse: ["Coarse permeability along x", () =>
    ({ subtitle: "On the same scale", picture: coarse, on: "coarse cells", scale: permeabilityScale(domain) })],
  pressure: ["Pressure", (step) => {
    const [least, greatest] = [0, 1].map((share) => quantile(basisOf(step).pressure, share));
    const scale = smoothScale(ramps.pressure, "p", step.pressure, least, greatest);
    return { subtitle: nameOf(step), picture: step.pressure, on: "cells", scale };
  }],
  speed: ["Darcy speed", (step) => {
    // Only a fluid at rest has no logarithm.
    const { speed } = step;
    if (!speed.log) return { subtitle: "No flow", picture: speed, on: "cells", scale: scaleFromZero(ramps.speed, "|v|", speed) };
    const basis = basisOf(step).speed.log ? basisOf(step).speed : speed;
    const scale = smoothScale(ramps.speed, "|v|", speed, quantile(basis, 0.01), quantile(basis, 1));
    return { subtitle: `${nameOf(step)}, log scale`, picture: speed, on: "cells", scale };
  }],
  fromInjectors: ["Time of flight from the injectors", () => timeMap(trace.fromInjectors)],
  toProducers: ["Time of flight to the producers", () => timeMap(trace.toProducers)],
  injector: ["Each cell's injector", () => portMap(trace.injector, trace.injectors)],
  producer: ["Each cell's producer", () => portMap(trace.producer, trace.producers)],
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

const maps = shown.map((id) => [addFigure(byId("maps"), allMaps[id][0], id), allMaps[id][1]]);
const convergence = addFigure(byId("history"), "The solver's convergence", "convergence");
const columns = [
  ["Step", (step) => step.iteration],
  ...(usesBlocks ? [["Unknowns", (step) => grouped(step.dofs)]] : []),
  ...(shown.includes("online") ? [["Nodes enriched", (step) => (step.enriched ? grouped(step.enriched) : "–")]] : []),
  ...errorKinds.map(([key, label]) => [label, (step) => scientific(step[key])]),
];
const rows = steps.map((step) => tableRow("td", columns.map(([, text]) => text(step))));
const table = element("div", { className: "scroll" }, element("table", {},
  element("thead", {}, tableRow("th", columns.map(([label]) => label))), element("tbody", {}, ...rows)));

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
  stepSlider.nextElementSibling.value = step?.name ?? `${step?.iteration} of ${final?.iteration}`;
  layerSlider.nextElementSibling.value = `${view.layer + 1} of ${cellsAlong(view.axes[2])}`;
  for (const [figure, at] of maps) drawMap(figure, view, at(step));
  if (!step || hasCases) return;
  const series = errorKinds.map(([key, label], kind) =>
    ({ label, colour: inks.series[kind], points: steps.map((each) => [each.iteration, each[key]]) }));
  drawPlot(convergence, { series, tolerance, chosen: step.iteration, height: 380 });
  rows.forEach((row, at) => row.classList.toggle("chosen", at === chosen));
  table.scrollTop = clamp(table.scrollTop, rows[chosen].offsetTop + 60 - table.clientHeight, rows[chosen].offsetTop - 60);
}

showFacts(facts);
byId("notices").prepend(
  ...warnings.map((warning) => element("p", { className: "notice warning" }, warning)),
  ...notes.map((note) => element("p", { className: "notice" }, note)));
byId("ending").prepend(stop);
byId("ending").classList.toggle("warning", fellShort);
byId("history").append(table);
byId("history").hidden = !final || hasCases;
byId("report").classList.toggle("cases", hasCases);
byId("step-control").firstChild.textContent = hasCases ? "Case " : "Step ";
byId("links-control").hidden = !links;
byId("step-control").hidden = steps.length < 2;
byId("plane-control").hidden = domain.size.length === 2;
Object.assign(stepSlider, { max: Math.max(0, steps.length - 1), value: hasCases ? 0 : steps.length });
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
