// What is drawn over the 3D picture, with a 2D canvas's pen: the fault's point, a scale and the axes.

function formatLength(metres) {
  const [factor, unit] = metres >= 1 || metres === 0 ? [1, "m"] : metres >= 1e-4 ? [1e3, "mm"] : [1e6, "µm"];
  return `${Number((metres * factor).toPrecision(3))} ${unit}`;
}

function strokeLine(pen, points, colour, width = 1) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
}

function drawLabel(pen, text, x, y, textAlign, colour = cssColour("ink")) {
  Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign, textBaseline: "middle", lineJoin: "round" });
  Object.assign(pen, { strokeStyle: cssColour("stage"), lineWidth: 3 }).strokeText(text, x, y);
  Object.assign(pen, { fillStyle: colour }).fillText(text, x, y);
}

/** A circle with a white rim, which shows on any colour. It is dashed if what it marks is behind a face. */
function drawCircle(pen, x, y, radius, { filled = false, dashed = false } = {}) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { strokeStyle: "white", lineWidth: 5 }).stroke();
  pen.setLineDash(dashed ? [4, 3] : []);
  Object.assign(pen, { strokeStyle: cssColour("fault"), lineWidth: 2 }).stroke();
  pen.setLineDash([]);
  if (filled) Object.assign(pen, { fillStyle: cssColour("fault") }).fill();
}

/** A bar of a round length, at most `most` pixels long, that ends at (x, y). */
function drawScale(pen, pixelsPerMetre, x, y, most) {
  const power = 10 ** Math.floor(Math.log10(most / pixelsPerMetre));
  const metres = [5, 2, 1].map((digit) => digit * power).find((length) => length * pixelsPerMetre <= most) ?? power;
  const start = x - metres * pixelsPerMetre;
  strokeLine(pen, [[start, y - 4], [start, y], [x, y], [x, y - 4]], cssColour("ink"));
  drawLabel(pen, formatLength(metres), (start + x) / 2, y - 10, "center");
}

function drawAxes(pen, camera, x, y) {
  const [right, up] = camera.axes;
  ["x", "y", "z"].forEach((name, axis) => {
    const tip = (length) => [x + right[axis] * length, y - up[axis] * length];
    strokeLine(pen, [[x, y], tip(22)], cssColour("faint"));
    drawLabel(pen, name, ...tip(30), "center", cssColour("faint"));
  });
}
