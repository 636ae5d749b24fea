// Errors on a logarithmic axis against a count. A series is { label, colour, dashed, points: [[count, error]] }.
// `across` names the count. The axis reaches no lower than `floor`; `chosen` marks a step.

function drawPlot(figure, { series, legend = series, across = "step", tolerance, chosen, floor = 0, height }) {
  const width = Math.max(figure.box.clientWidth, 160);
  const context = freshContext(figure.canvas, width, height);
  const goal = { label: "Tolerance", colour: inks.text, dashed: true, bare: true };
  const top = drawLegend(context, tolerance > 0 ? [...legend, goal] : legend, width) + 22;
  const frame = { left: 62, top, width: width - 76, height: height - top - 44 };
  const lines = series.map((line) => ({ ...line, points: line.points.filter(([, error]) => error > 0) }));
  const errors = [...lines.flatMap(({ points }) => points.map(([, error]) => error)), ...(tolerance > 0 ? [tolerance] : [])];
  const high = errors.length ? Math.ceil(Math.log10(Math.max(...errors))) : 0;
  const low = Math.min(high - 2, Math.floor(Math.log10(Math.max(floor, Math.min(1, ...errors))) - 0.01));
  const counts = series.flatMap(({ points }) => points.map(([count]) => count));
  const first = Math.min(...counts);
  const last = Math.max(first + 1, ...counts);
  const x = (count) => frame.left + 12 + ((frame.width - 24) * (count - first)) / (last - first);
  const y = (power) => top + (frame.height * (high - power)) / (high - low);
  const [right, bottom] = [frame.left + frame.width, top + frame.height];

  const powers = logTicks(low, high, frame.height, () => 26);
  if (chosen != null) stroke(context, [[x(chosen), top], [x(chosen), bottom]], "#e3edfb", 16);
  for (const { at } of powers) stroke(context, [[frame.left, y(at)], [right, y(at)]], inks.rule);
  stroke(context, [[frame.left, top], [frame.left, bottom], [right, bottom]], inks.soft);
  ticksLeft(context, powers, y, frame.left);
  ticksBelow(context, linearTicks(first, last, frame.width, roomAcross(context), true), x, bottom);
  write(context, across, frame.left + frame.width / 2, bottom + 35, 0.5, inks.text);
  writeUpwards(context, "relative error", 8, top + frame.height / 2);
  if (tolerance > 0) drawSeries(context, goal, [frame.left, right].map((end) => [end, y(Math.log10(tolerance))]));

  context.clip(new Path2D(`M0 0 H${width} V${bottom + 3} H0 Z`));
  const placed = ([count, error]) => [x(count), y(Math.log10(error))];
  for (const line of lines.toReversed()) drawSeries(context, line, line.points.map(placed), line.points.length > 25 ? 2 : 4);
  figure.describe = (left, down) => {
    const [nearest] = lines
      .flatMap(({ label, points }) => points.map((point) =>
        ({ label, point, gap: Math.hypot(placed(point)[0] - left, placed(point)[1] - down) })))
      .sort((one, other) => one.gap - other.gap);
    return nearest?.gap < 24 ? `${scientific(nearest.point[1])}\n${nearest.label}, ${across} ${nearest.point[0]}` : null;
  };
}

function drawSeries(context, { colour, dashed, bare }, points, radius, marks = points) {
  stroke(context, points, colour, dashed ? 1.75 : 2.5, dashed ? [5, 4] : []);
  for (const [x, y] of bare ? [] : marks) dot(context, x, y, radius - 0.5, dashed ? "#fff" : colour, colour, 1.5);
}

// Returns the height of its last row.
function drawLegend(context, entries, width) {
  let [x, y] = [0, 18];
  for (const entry of entries) {
    const length = 30 + textWidth(context, entry.label);
    if (x > 0 && x + length > width) [x, y] = [0, y + 20];
    drawSeries(context, entry, [[x, y], [x + 24, y]], 4, [[x + 12, y]]);
    write(context, entry.label, x + 30, y, 0, inks.text);
    x += length + 12;
  }
  return y;
}
