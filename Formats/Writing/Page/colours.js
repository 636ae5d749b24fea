// Colour ramps through OKLab. Lightness changes at a constant rate, so equal steps in value look equal, in grey too.

function linearRgb(lightness, chroma, hue) {
  const [a, b] = [Math.cos, Math.sin].map((part) => chroma * part((hue * Math.PI) / 180));
  const l = (lightness + 0.3963377774 * a + 0.2158037573 * b) ** 3;
  const m = (lightness - 0.1055613458 * a - 0.0638541728 * b) ** 3;
  const s = (lightness - 0.0894841775 * a - 1.291485548 * b) ** 3;
  return [
    4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s,
    -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s,
    -0.0041960863 * l - 0.7034186147 * m + 1.707614701 * s,
  ];
}

// A colour that a screen cannot show gives up chroma, never lightness.
function screenColour(lightness, chroma, hue) {
  const rgb = linearRgb(lightness, chroma, hue);
  if (chroma > 0 && rgb.some((part) => part < 0 || part > 1)) return screenColour(lightness, chroma - 0.001, hue);
  return rgb.map((part) => Math.round(255 * (part <= 0.0031308 ? 12.92 * part : 1.055 * part ** (1 / 2.4) - 0.055)));
}

// Each argument holds the control points of a Bézier curve. The ramp maps 0 to 1 onto [red, green, blue].
function ramp(...curves) {
  const along = (points, t) =>
    points.length === 1 ? points[0] : along(points.slice(1).map((next, at) => points[at] + t * (next - points[at])), t);
  const colours = sequence(0, 255).map((level) => screenColour(...curves.map((points) => along(points, level / 255))));
  return (t) => colours[Math.round(255 * clamp(t, 0, 1))];
}

const cssColour = (rgb) => `rgb(${rgb.join(" ")})`;

const ramps = {
  permeability: ramp([0.3, 0.92], [0.11, 0.08, 0.12, 0.18], [285, 215, 102]),
  pressure: ramp([0.28, 0.94], [0.12, 0.2, 0.11, 0.05], [275, 255, 175]),
  speed: ramp([0.17, 0.95], [0.05, 0.24, 0.21, 0.11], [280, 365, 460]),
  indicators: ramp([0.95, 0.33], [0.04, 0.2, 0.2, 0.12], [90, 45, -5]),
  modes: ramp([0.9, 0.38], [0.05, 0.14, 0.07], [150, 190, 240]),
  online: ramp([0.78, 0.3], [0.16, 0.24, 0.13], [75, 5, -60]),
  backdrop: ramp([0.97, 0.72], [0.004, 0.025], [260]),
};

const inks = { text: "#1b2230", soft: "#566074", rule: "#e3e6ec", series: ["#1f5fbf", "#d4570b", "#0d8570"] };
