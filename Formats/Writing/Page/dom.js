// Building the page. Strings always become text nodes, never markup.

const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const tableRow = (tag, texts) => element("tr", {}, ...texts.map((text) => element(tag, {}, text)));

function showFacts(facts) {
  byId("facts").append(...facts.map(([label, value]) => element("div", {}, element("dt", {}, label), element("dd", {}, value))));
}

// A canvas under a heading. Whoever draws on it sets `describe`, which gives the read-out at a point, or nothing.
function addFigure(parent, title, id = "") {
  const canvas = element("canvas", { role: "img", ariaLabel: title });
  const [subtitle, note] = [element("span"), element("small")];
  const box = element("figure", { id }, element("figcaption", {}, element("b", {}, title), subtitle), canvas, note);
  const figure = { box, canvas, subtitle, note, describe: () => null };
  canvas.addEventListener("pointermove", (event) => showReadout(event, figure.describe(event.offsetX, event.offsetY)));
  canvas.addEventListener("pointerleave", (event) => showReadout(event, null));
  parent.append(box);
  return figure;
}

function showReadout({ clientX, clientY }, text) {
  const readout = Object.assign(byId("readout"), { hidden: !text, textContent: text });
  const beside = (at, size, room) => `${at + 16 + size < room ? at + 16 : Math.max(0, at - 12 - size)}px`;
  readout.style.left = beside(clientX, readout.offsetWidth, document.documentElement.clientWidth);
  readout.style.top = beside(clientY, readout.offsetHeight, innerHeight);
}

function drawNowAndOnResize(draw) {
  addEventListener("resize", draw);
  draw();
  document.body.dataset.ready = "true";
}
