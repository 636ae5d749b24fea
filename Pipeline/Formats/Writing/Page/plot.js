// Errors against steps, on a logarithmic axis. A series is { label, colour, dashed, points: [[step, error]] }.
// The axis reaches no lower than `floor`; `chosen` marks a step.

function drawPlot(figure, { series, legend = series, tolerance, chosen, floor = 0, height }) {
  const width = Math.max(figure.box.clientWidth, 160);
  const context = freshContext(figure.canvas, width, height);
  const top = drawLegend(context, legend, width) + 22;
  const frame = { left: 62, top, width: width - 76, height: height - top - 44 };
  const lines = series.map((line) => ({ ...line, points: line.points.filter(([, error]) => error > 0) }));
  const errors = [...lines.flatMap(({ points }) => points.map(([, error]) => error)), ...(tolerance > 0 ? [tolerance] : [])];
  const high = errors.length ? Math.ceil(Math.log10(Math.max(...errors))) : 0;
  const low = Math.min(high - 2, Math.floor(Math.log10(Math.max(floor, Math.min(1, ...errors))) - 0.01));
  const last = Math.max(1, ...series.flatMap(({ points }) => points.map(([step]) => step)));
  const x = (step) => frame.left + 12 + ((frame.width - 24) * step) / last;
  const y = (power) => top + (frame.height * (high - power)) / (high - low);
  const [right, bottom] = [frame.left + frame.width, top + frame.height];

  const powers = logTicks(low, high, frame.height, () => 26);
  if (chosen != null) stroke(context, [[x(chosen), top], [x(chosen), bottom]], "#e3edfb", 16);
  for (const { at } of powers) stroke(context, [[frame.left, y(at)], [right, y(at)]], inks.rule);
  stroke(context, [[frame.left, top], [frame.left, bottom], [right, bottom]], inks.soft);
  ticksLeft(context, powers, y, frame.left);
  ticksBelow(context, linearTicks(0, last, frame.width, roomAcross(context), true), x, bottom);
  write(context, "step", frame.left + frame.width / 2, bottom + 35, 0.5, inks.text);
  writeUpwards(context, "relative error", 8, top + frame.height / 2);
  if (tolerance > 0) {
    const line = y(Math.log10(tolerance));
    stroke(context, [[frame.left, line], [right, line]], inks.text, 1.25, [6, 4]);
    write(context, "tolerance", frame.left + 8, line - 10, 0, inks.text);
  }

  context.clip(new Path2D(`M0 0 H${width} V${bottom + 3} H0 Z`));
  const placed = ([step, error]) => [x(step), y(Math.log10(error))];
  for (const line of lines.toReversed()) drawSeries(context, line, line.points.map(placed), last > 25 ? 2 : 4);
  figure.describe = (left, down) => {
    const [nearest] = lines
      .flatMap(({ label, points }) => points.map((point) =>
        ({ label, point, gap: Math.hypot(placed(point)[0] - left, placed(point)[1] - down) })))
      .sort((one, other) => one.gap - other.gap);
    return nearest?.gap < 24 ? `${scientific(nearest.point[1])}\n${nearest.label}, step ${nearest.point[0]}` : null;
  };
}

function drawSeries(context, { colour, dashed }, points, radius, marks = points) {
  stroke(context, points, colour, dashed ? 1.75 : 2.5, dashed ? [5, 4] : []);
  for (const [x, y] of marks) dot(context, x, y, radius - 0.5, dashed ? "#fff" : colour, colour, 1.5);
}

// Returns the height of its last row.
function drawLegend(context, entries, width) {
  let [x, y] = [0, 18];
  for (const entry of entries) {
    const length = 30 + textWidth(context, entry.label);
    if (entry.newRow || (x > 0 && x + length > width)) [x, y] = [0, y + 20];
    drawSeries(context, entry, [[x, y], [x + 24, y]], 4, [[x + 12, y]]);
    write(context, entry.label, x + 30, y, 0, inks.text);
    x += length + 16;
  }
  return y;
}
