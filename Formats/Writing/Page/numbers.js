// Numbers as text, the same in any locale, and round places for ticks.

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const sequence = (first, last) => Array.from({ length: Math.max(0, last - first + 1) }, (_, at) => first + at);
const decade = (value) => Math.floor(Math.log10(Math.abs(value)) + 1e-9);
const typeset = (text) => text.replace("e+", "e").replaceAll("-", "−");
const grouped = (count) => count?.toLocaleString("en-US") ?? "";
const scientific = (value, digits = 3) => (value == null ? "–" : typeset(value.toExponential(digits - 1)));

function rounded(value, digits) {
  const near = Number(value.toPrecision(digits));
  return typeset(near === 0 || (Math.abs(near) >= 1e-3 && Math.abs(near) < 1e5) ? String(near) : near.toExponential());
}

// With as many digits as tell it from a value one step away.
const resolved = (value, step) =>
  Math.abs(value) < step / 2 ? "0" : rounded(value, step > 0 ? clamp(decade(value) - decade(step) + 1, 1, 15) : 6);

const inOneNotation = (ticks) => ticks.some(({ label }) => label.includes("e"))
  ? ticks.map(({ at, label }) => ({ at, label: at ? typeset(Number(label.replaceAll("−", "-")).toExponential()) : label }))
  : ticks;

// Multiples of 1, 2 or 5 times a power of ten, as close as their labels allow. `room` gives the pixels that a label needs.
function linearTicks(low, high, pixels, room, whole = false) {
  const first = Math.max(decade((high - low) / 10), whole ? 0 : -Infinity);
  let ticks = [];
  for (const step of [1, 2, 5, 10, 20, 50, 100].map((factor) => factor * 10 ** first)) {
    const places = sequence(Math.ceil(low / step - 1e-6), Math.floor(high / step + 1e-6));
    if (places.length === 0) break;
    ticks = inOneNotation(places.map((place) => ({ at: place * step, label: resolved(place * step, step) })));
    const fits = ticks.every(({ label }) => room(label) <= (pixels * step) / (high - low));
    if (fits && ticks.length <= 11) break;
  }
  return ticks;
}

// For an axis of exponents. A label's "^" starts a superscript.
function logTicks(low, high, pixels, room) {
  if (high - low < 1) {
    const spaced = (label) => room(label) * 10 ** ((high - low) / 2);
    return linearTicks(10 ** low, 10 ** high, pixels, spaced).map(({ at, label }) => ({ at: Math.log10(at), label }));
  }
  if (high - low < 2) {
    return sequence(Math.floor(low), Math.ceil(high))
      .flatMap((power) => [1, 3].map((factor) => factor * 10 ** power))
      .map((value) => ({ at: Math.log10(value), label: rounded(value, 1) }))
      .filter(({ at }) => at >= low - 1e-9 && at <= high + 1e-9);
  }
  const every = Math.ceil((room("10^−10") * (high - low)) / pixels);
  return sequence(Math.ceil(low / every - 1e-9), Math.floor(high / every + 1e-9))
    .map((place) => ({ at: place * every, label: typeset(`10^${place * every}`) }));
}
