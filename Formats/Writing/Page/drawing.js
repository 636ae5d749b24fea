// Text, lines and axes on a canvas. A frame is { left, top, width, height } in CSS pixels.

// Twice the pixels at least, so that a figure copied into a slide stays sharp.
const density = () => Math.max(2, Math.ceil(devicePixelRatio));
const font = (size) => `${size}px ${getComputedStyle(document.body).fontFamily}`;

function freshContext(canvas, width, height) {
  Object.assign(canvas, { width: width * density(), height: height * density() });
  canvas.style.width = `${width}px`;
  const context = canvas.getContext("2d");
  context.scale(density(), density());
  context.fillStyle = "#fff";
  context.fillRect(0, 0, width, height);
  return context;
}

function textWidth(context, text) {
  const [base, power = ""] = text.split("^");
  context.font = font(14);
  return context.measureText(base).width + 0.8 * context.measureText(power).width;
}

// `align` is the share of the text that lies left of x.
function write(context, text, x, y, align = 0.5, colour = inks.soft) {
  const [base, power = ""] = text.split("^");
  const left = x - align * textWidth(context, text);
  const afterBase = left + textWidth(context, base);
  Object.assign(context, { fillStyle: colour, textBaseline: "middle" });
  context.fillText(base, left, y);
  context.font = font(11);
  context.fillText(power, afterBase, y - 5);
}

function stroke(context, points, colour, width = 1, dashes = []) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  context.setLineDash(dashes);
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  context.stroke();
  context.setLineDash([]);
}

function dot(context, x, y, radius, fill, rim, rimWidth = 1) {
  Object.assign(context, { fillStyle: fill, strokeStyle: rim, lineWidth: rimWidth });
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
  context.stroke();
}

const roomAcross = (context) => (label) => textWidth(context, label) + 12;
const roomUp = () => 32;

function ticksBelow(context, ticks, place, y) {
  for (const { at, label } of ticks) {
    stroke(context, [[place(at), y], [place(at), y + 4]], inks.soft);
    write(context, label, Math.min(place(at), context.canvas.width / density() - textWidth(context, label) / 2), y + 16);
  }
}

function ticksLeft(context, ticks, place, x) {
  for (const { at, label } of ticks) {
    stroke(context, [[x - 4, place(at)], [x, place(at)]], inks.soft);
    write(context, label, x - 9, place(at), 1);
  }
}

function writeUpwards(context, text, x, y) {
  context.save();
  context.translate(x, y);
  context.rotate(-Math.PI / 2);
  write(context, text, 0, 0, 0.5, inks.text);
  context.restore();
}
