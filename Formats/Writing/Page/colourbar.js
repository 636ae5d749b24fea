// A scale says which colour a level has: { ramp, low, high, log, whole, label }.

function smoothScale(ramp, label, { log }, low, high) {
  // A field that is constant but for round-off gets one colour.
  const flat = high - low <= 1e-11 * Math.max(Math.abs(low), Math.abs(high), log ? 1 : 0);
  const margin = flat ? (log ? 1 : Math.abs(high) / 2 || 1) : 0;
  return { ramp, label, log, low: low - margin, high: high + margin };
}

const scaleFromZero = (ramp, label, picture) => ({ ramp, label, low: 0, high: quantile(picture, 1) || 1 });

const countScale = (ramp, label, least, most) =>
  ({ ramp, label, whole: true, low: Math.round(least), high: Math.round(Math.max(least, most)) });

const colourOf = ({ ramp, low, high }, value) => ramp(high > low ? (value - low) / (high - low) : 0.5);

const permeabilityScale = ({ permeability, isotropic }) => smoothScale(
  ramps.permeability, isotropic ? "κ" : "κx", permeability, quantile(permeability, 0), quantile(permeability, 1));

// An end is pointed if the picture goes beyond it.
function drawColourBar(context, scale, picture, { left, top, width, height }) {
  const [low, high] = scale.whole ? [scale.low - 0.5, scale.high + 0.5] : [scale.low, scale.high];
  const place = (value) => left + (width * (value - low)) / (high - low);
  for (let x = 0; x < width; x += 0.5) {
    const value = low + ((high - low) * (x + 0.25)) / width;
    context.fillStyle = cssColour(colourOf(scale, scale.whole ? Math.round(value) : value));
    context.fillRect(left + x, top, 0.5, height);
  }
  const tip = (value, reach) => {
    context.fillStyle = cssColour(colourOf(scale, value));
    context.fill(new Path2D(`M${place(value)} ${top} l${reach} ${height / 2} l${-reach} ${height / 2}`));
  };
  if (!scale.whole && (picture.floored || quantile(picture, 0) < low - picture.step)) tip(low, -8);
  if (!scale.whole && quantile(picture, 1) > high + picture.step) tip(high, 8);
  const ticks = (scale.log ? logTicks : linearTicks)(low, high, width, roomAcross(context), scale.whole);
  ticksBelow(context, ticks, place, top + height);
  write(context, scale.label, left - 14, top + height / 2, 1, inks.text);
}
