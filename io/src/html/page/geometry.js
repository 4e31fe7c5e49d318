// Unpacks what drawing.rs packed: an item's mesh, and the fault that a finding marks on it.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const along = (from, direction, distance) => from.map((value, axis) => value + direction[axis] * distance);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const pointOf = (mesh, number) => [mesh.points[3 * number], mesh.points[3 * number + 1], mesh.points[3 * number + 2]];

function readData(source, name) {
  return JSON.parse(source.getElementById(`data-${name}`).textContent);
}

function decode(text, ArrayType) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return new ArrayType(bytes.buffer);
}

/** The centre, size and half diagonal of the box around some of a mesh's points. */
function extentOf(mesh, numbers) {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (const number of numbers) {
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], mesh.points[3 * number + axis]);
      high[axis] = Math.max(high[axis], mesh.points[3 * number + axis]);
    }
  }
  const size = minus(high, low);
  return { centre: along(low, size, 0.5), size, radius: Math.hypot(...size) / 2 };
}

function loadMesh(source, index) {
  const packed = readData(source, `drawing-${index}`);
  const mesh = { ...packed, source, index, points: decode(packed.points, Float64Array) };
  for (const name of ["triangles", "faces", "edges"]) mesh[name] = decode(packed[name], Uint32Array);
  const { size, radius } = extentOf(mesh, new Uint8Array(mesh.points.length / 3).keys());
  return { ...mesh, size, radius: radius || 1 };
}

/** The distance from a point to the nearest of some others that is not the same. */
function nearestOther(mesh, numbers, point) {
  let nearest = mesh.radius;
  for (const number of numbers) {
    const distance = Math.hypot(...minus(pointOf(mesh, number), point));
    if (distance > mesh.radius * 1e-9) nearest = Math.min(nearest, distance);
  }
  return nearest;
}

/**
 * What to mark: `lines` as pairs of points, `triangles` by number, and a `point`. `focus` is the ball that a close-up
 * shows. It is null when the finding has no place.
 */
function faultOf(mesh, finding) {
  const rule = RULES[finding.rule];
  const { shells = [], faces = [], lines: own = [] } = finding.marks;
  const ofShell = (shell) => Array.from(mesh.edges.subarray(2 * (mesh.shellEnds[shell - 1] ?? 0), 2 * mesh.shellEnds[shell]));
  const lines = own.concat(shells.flatMap(ofShell));

  const tinted = new Set(rule.untinted ? [] : faces);
  const triangles = [];
  if (tinted.size) mesh.faces.forEach((face, triangle) => tinted.has(face) && triangles.push(triangle));

  const extent = lines.length ? extentOf(mesh, lines) : null;
  const point = finding.at && (rule.point || !extent?.radius) ? minus(finding.at, mesh.centre) : null;
  const focus = point ? { centre: point, radius: nearestOther(mesh, lines.length ? lines : mesh.edges, point) } : extent;
  return { lines, triangles, point, focus };
}
