// A picture over a plane of the box, with axes and a colour bar.
// A view is { domain, axes: [across, up, through], layer, stretch, links }.
// A map is { subtitle, picture, on, scale, grid, dots, wells }. `on` names the rulers of its samples: "cells", "blocks", "nodes"
// or "coarse cells".

const axisNames = ["x", "y", "z"];
const aspectOf = ({ domain, axes }) => domain.size[axes[0]] / domain.size[axes[1]];

const permeabilityMap = (domain) => ({
  subtitle: "Log scale, under the coarse grid", picture: domain.permeability, on: "cells", grid: "#ffffffa0",
  scale: permeabilityScale(domain),
});

const onlineMap = (subtitle, picture, most) =>
  ({ subtitle, picture, on: "nodes", dots: true, grid: "#56607440", scale: countScale(ramps.online, "count", 1, most) });

function drawMap(figure, view, map) {
  figure.subtitle.textContent = map.subtitle;
  const [margin, room] = [64, Math.max(figure.box.clientWidth, 160)];
  const aspect = view.stretch ? clamp(aspectOf(view), 1 / 2, 7) : aspectOf(view);
  const width = Math.min(room - margin - 16, 480 * aspect);
  const frame = { left: margin, top: 14, width: Math.max(1, Math.round(width)), height: Math.max(1, Math.round(width / aspect)) };
  const context = freshContext(figure.canvas, room, frame.top + frame.height + 84);
  figure.box.style.setProperty("--indent", `${margin}px`);

  const dotted = map.dots && map.picture.stride.every((stride) => stride === 1) && blockSpacing(view, frame) >= 6;
  const backdrop = { ...permeabilityScale(view.domain), ramp: ramps.backdrop };
  paint(context, frame, view, dotted ? { picture: view.domain.permeability, on: "cells", scale: backdrop } : map);
  if (map.grid) drawCoarseGrid(context, frame, view, map.grid);
  if (view.links && map.on === "cells") drawLinkedCells(context, frame, view);
  drawMapAxes(context, frame, view);
  for (const well of map.wells ?? []) drawWell(context, frame, view, well, map.wells.length <= 12);
  if (dotted) drawDots(context, frame, view, map);
  const barWidth = clamp(frame.width, Math.min(220, room - margin - 16), 440);
  const bar = { left: margin, top: frame.top + frame.height + 44, width: barWidth, height: 12 };
  drawColourBar(context, map.scale, map.picture, bar);

  const stretch = Math.max(aspect / aspectOf(view), aspectOf(view) / aspect);
  const stretched = `${axisNames[view.axes[aspect < aspectOf(view) ? 1 : 0]]} is stretched ${rounded(stretch, 2)} times.`;
  figure.note.textContent = [coarseness(view, map), stretch > 1 ? stretched : ""].join(" ").trim();
  figure.describe = (x, y) => describePoint(view, map, (x - frame.left) / frame.width, 1 - (y - frame.top) / frame.height);
}

function coarseness({ domain }, { picture, on }) {
  if (picture.stride.every((stride) => stride === 1)) return "";
  const patch = domain[on].map(({ count }, axis) => Math.min(count, picture.stride[axis])).join(" × ");
  if (picture.sampled) return `Shown by a sample of each ${patch} ${on}.`;
  const merged = picture.peaks ? "largest" : picture.log ? "geometric mean" : "mean";
  return `Shown as the ${merged} of each ${patch} ${on}.`;
}

// Pixel by pixel, which honours uneven widths. Inactive cells are white with a faint hatch.
function paint(context, frame, view, { picture, on, scale, dots }) {
  const image = context.createImageData(frame.width * density(), frame.height * density());
  const pixels = new Uint32Array(image.data.buffer);
  const pixel = (rgb) => new Uint32Array(Uint8Array.of(...rgb, 255).buffer)[0];
  const palette = sequence(0, 255).map((code) =>
    pixel(dots && code === 1 ? ramps.backdrop(0) : colourOf(scale, level(picture, code))));
  const [white, hatch] = [pixel([255, 255, 255]), pixel([226, 229, 235])];
  const [field, rock] = [section(picture, view.domain[on], view), section(view.domain.permeability, view.domain.cells, view)];
  const columns = sequence(0, image.width - 1).map((column) => (column + 0.5) / image.width);
  const [fieldColumns, rockColumns] = [columns.map(field.across), columns.map(rock.across)];
  for (let row = 0; row < image.height; row++) {
    const y = 1 - (row + 0.5) / image.height;
    const [fieldRow, rockRow] = [field.up(y), rock.up(y)];
    for (let column = 0; column < image.width; column++) {
      const isRock = on === "coarse cells" || rock.codeAt(rockRow + rockColumns[column]);
      const code = isRock && field.codeAt(fieldRow + fieldColumns[column]);
      pixels[row * image.width + column] = code ? palette[code] : (row + column) % 16 < 2 ? hatch : white;
    }
  }
  context.putImageData(image, frame.left * density(), frame.top * density());
}

const blockSpacing = ({ domain, axes }, frame) =>
  Math.min(frame.width / domain.blocks[axes[0]].count, frame.height / domain.blocks[axes[1]].count);

// A well is shown in every layer, where its first cell lies. Its name stands on the side towards the middle.
function drawWell(context, frame, { axes }, { name, at }, isNamed) {
  const [across, up] = [at[axes[0]], at[axes[1]] ?? 0.5];
  const [x, y] = [frame.left + across * frame.width, frame.top + (1 - up) * frame.height];
  context.save();
  Object.assign(context, { fillStyle: "#000", strokeStyle: "#fff", lineWidth: 3, lineJoin: "round", textBaseline: "middle" });
  context.textAlign = across > 0.5 ? "right" : "left";
  context.beginPath();
  context.arc(x, y, 3.5, 0, 2 * Math.PI);
  context.stroke();
  context.fill();
  for (const write of isNamed ? ["strokeText", "fillText"] : []) context[write](name, x + (across > 0.5 ? -8 : 8), y);
  context.restore();
}

// Lines grow finer as they crowd, so that they never bury the picture.
function drawCoarseGrid(context, frame, view, colour) {
  const { left, top, width, height } = frame;
  const [across, up] = view.axes.slice(0, 2).map((axis, side) => {
    const ruler = view.domain.blocks[axis];
    return ruler.count < [width, height][side] / 2 ? sequence(1, ruler.count - 1).map((cut) => edgeAt(ruler, cut)) : [];
  });
  const weight = clamp(blockSpacing(view, frame) / 24, 0.25, 0.75);
  for (const x of across) stroke(context, [[left + x * width, top], [left + x * width, top + height]], colour, weight);
  for (const y of up) stroke(context, [[left, top + (1 - y) * height], [left + width, top + (1 - y) * height]], colour, weight);
}

function drawLinkedCells(context, frame, view) {
  const marks = section(view.links, view.domain.cells, view);
  const [across, up] = view.axes.slice(0, 2).map((axis) =>
    sequence(0, view.domain.cells[axis].count - 1).map((cell) => edgeAt(view.domain.cells[axis], cell + 0.5)));
  const radius = clamp(0.3 * Math.min(frame.width / across.length, frame.height / up.length), 1, 4);
  const columns = across.map(marks.across);
  for (const y of up) {
    const row = marks.up(y);
    across.forEach((x, column) => {
      if (level(view.links, marks.codeAt(row + columns[column])) > 0)
        dot(context, frame.left + x * frame.width, frame.top + (1 - y) * frame.height, radius, inks.text, "#fff", radius / 3);
    });
  }
}

function drawDots(context, frame, view, { picture, scale }) {
  const field = section(picture, view.domain.nodes, view);
  const radius = Math.min(0.33 * blockSpacing(view, frame), 7);
  const [across, up] = view.axes.slice(0, 2).map((axis) =>
    sequence(0, view.domain.blocks[axis].count).map((cut) => edgeAt(view.domain.blocks[axis], cut)));
  for (const y of up) {
    for (const x of across) {
      const count = level(picture, field.at(x, y));
      const [left, top] = [frame.left + x * frame.width, frame.top + (1 - y) * frame.height];
      if (count > 0) dot(context, left, top, radius, cssColour(colourOf(scale, count)), "#fff", radius / 7);
    }
  }
}

function drawMapAxes(context, { left, top, width, height }, { domain, axes }) {
  const [wide, high] = axes.map((axis) => domain.size[axis]);
  Object.assign(context, { strokeStyle: inks.soft, lineWidth: 1 });
  context.strokeRect(left - 0.5, top - 0.5, width + 1, height + 1);
  const across = linearTicks(0, wide, width, roomAcross(context));
  ticksBelow(context, across, (x) => left + (width * x) / wide, top + height);
  ticksLeft(context, linearTicks(0, high, height, height < 64 ? () => 15 : roomUp), (y) => top + height * (1 - y / high), left);
  write(context, axisNames[axes[0]], left + Math.max(width / 2, 16), top + height + 30, 0.5, inks.text);
  write(context, axisNames[axes[1]], 6, top + height / 2, 0.5, inks.text);
}

function describePoint(view, { picture, on, scale }, x, y) {
  if (Math.min(x, y) < 0 || Math.max(x, y) > 1) return null;
  const { domain, axes, layer } = view;
  const fractions = domain.size.map((_, axis) =>
    axis === axes[0] ? x : axis === axes[1] ? y : edgeAt(domain.cells[axis], layer + 0.5));
  const active = section(domain.permeability, domain.cells, view).at(x, y) > 0;
  const code = section(picture, domain[on], view).at(x, y);
  return [
    !active && ["cells", "blocks"].includes(on) ? "inactive"
        : code ? `${scale.label} ${valueText(picture, code, scale.whole)}` : "no value",
    `${on.slice(0, -1)} ${fractions.map((fraction, axis) => indexAt(domain[on][axis], fraction) + 1).join(", ")}`,
    fractions.map((fraction, axis) => `${axisNames[axis]} = ${rounded(fraction * domain.size[axis], 3)}`).join(", "),
  ].join("\n");
}
