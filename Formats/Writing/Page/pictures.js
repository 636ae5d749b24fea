// The page's data: pictures at one byte a sample, and the rulers that say where their samples lie.

async function loadData() {
  const pictures = [];
  const data = JSON.parse(byId("data").textContent, (_, value) => {
    if (value?.packed) pictures.push(value);
    return value;
  });
  await Promise.all(pictures.map(unpack));
  return data;
}

async function unpack(picture) {
  const bytes = Uint8Array.from(atob(picture.packed.replaceAll("-", "+")), (letter) => letter.charCodeAt(0));
  const inflated = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  const codes = new Uint8Array(await new Response(inflated).arrayBuffer());
  const histogram = new Uint32Array(256);
  for (let at = 0; at < codes.length; at++) {
    if (at > 0) codes[at] += codes[at - 1];
    histogram[codes[at]]++;
  }
  Object.assign(picture, { codes, histogram });
}

// What a code stands for: a value, or its exponent in a logarithmic picture. Code 0 is blank.
const level = (picture, code) => picture.low + (code - 1) * picture.step;

// The level with this share of the samples below it: 0 gives the least and 1 the greatest.
function quantile(picture, share) {
  let left = clamp(share, 1e-12, 1) * (picture.codes.length - picture.histogram[0]);
  return level(picture, sequence(1, 255).find((code) => (left -= picture.histogram[code]) <= 0));
}

function valueText(picture, code, whole) {
  const value = level(picture, code);
  if (picture.log) return `${picture.floored && code === 1 ? "≤" : "≈"} ${rounded(10 ** value, 2)}`;
  return whole && picture.step <= 1 ? `= ${value}` : `≈ ${resolved(value, picture.step)}`;
}

// Where an edge lies, as a fraction of the extent. A long ruler holds only every so many edges.
function edgeAt({ count, every, edges }, index) {
  const knot = Math.min(Math.floor(index / every), edges.length - 2);
  const part = (index - knot * every) / Math.min(every, count - knot * every);
  return edges[knot] + part * (edges[knot + 1] - edges[knot]);
}

// The interval of a ruler that holds a fraction of the extent.
function indexAt(ruler, fraction) {
  let [low, high] = [0, ruler.count - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (edgeAt(ruler, middle) <= fraction) low = middle;
    else high = middle - 1;
  }
  return low;
}

// A picture in the plane of a view: the code at (column, row) is codeAt(across(x) + up(y)).
// A layer of cells may touch two planes of nodes, and then shows the larger value.
function section(picture, rulers, { domain, axes, layer }) {
  const gaps = [1, picture.shape[0], picture.shape[0] * picture.shape[1]];
  const offset = (axis) => (fraction) => Math.floor(indexAt(rulers[axis], fraction) / picture.stride[axis]) * gaps[axis];
  const [near, far] = [0.25, 0.75].map((part) =>
    axes[2] < rulers.length ? offset(axes[2])(edgeAt(domain.cells[axes[2]], layer + part)) : 0);
  const codeAt = (at) => Math.max(picture.codes[near + at], picture.codes[far + at]);
  return { across: offset(axes[0]), up: offset(axes[1]), codeAt, at: (x, y) => codeAt(offset(axes[0])(x) + offset(axes[1])(y)) };
}
