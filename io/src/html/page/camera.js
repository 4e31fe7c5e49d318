// An orthographic camera with Z up, which never clips however far it zooms, and the choice of where to look from.

class Camera {
  /** `reach` is the distance in metres from the middle of the view to its nearer side. */
  constructor(azimuth, elevation, target = [0, 0, 0], reach = 1) {
    Object.assign(this, { azimuth, elevation, target, reach });
  }

  /** The directions to the right of the view, up it, and toward the viewer. */
  get axes() {
    const right = [-Math.sin(this.azimuth), Math.cos(this.azimuth), 0];
    const level = Math.cos(this.elevation);
    const toward = [level * Math.cos(this.azimuth), level * Math.sin(this.azimuth), Math.sin(this.elevation)];
    return [right, cross(toward, right), toward];
  }

  pixelsPerMetre(width, height) {
    return Math.min(width, height) / 2 / this.reach;
  }

  /** Flat coordinates as pixels: x to the right, y down, and z toward the viewer. */
  project(points, width, height) {
    const scale = this.pixelsPerMetre(width, height);
    const [right, up, toward] = this.axes;
    const out = new Float64Array(points.length);
    const offset = [0, 0, 0];
    for (let i = 0; i < points.length; i += 3) {
      for (let axis = 0; axis < 3; axis++) offset[axis] = (points[i + axis] - this.target[axis]) * scale;
      out[i] = width / 2 + dot(offset, right);
      out[i + 1] = height / 2 - dot(offset, up);
      out[i + 2] = dot(offset, toward);
    }
    return out;
  }

  /** The same direction of view, filled by a ball. */
  closeUp({ centre, radius }) {
    return new Camera(this.azimuth, this.elevation, centre, 2.4 * radius);
  }

  /** The same direction of view, filled by a mesh. */
  overview(mesh, width, height) {
    const camera = new Camera(this.azimuth, this.elevation, [0, 0, 0], mesh.radius);
    const screen = camera.project(mesh.points, width, height);
    let fraction = 0.05;
    for (let i = 0; i < screen.length; i += 3) {
      fraction = Math.max(fraction, Math.abs(2 * screen[i] / width - 1), Math.abs(2 * screen[i + 1] / height - 1));
    }
    camera.reach *= fraction * 1.25;
    return camera;
  }
}

/** Up to `count` members of a list, evenly spread. */
function sample(list, count) {
  const length = Math.min(count, list.length);
  return Array.from({ length }, (_, i) => list[Math.floor(i * list.length / length)]);
}

/** How far points spread over the view, as a length. A flat ring spreads most when it is seen squarely. */
function spread(screen) {
  let [x, y, xx, xy, yy] = [0, 0, 0, 0, 0];
  const count = screen.length / 3;
  for (let i = 0; i < screen.length; i += 3) {
    const [u, v] = [screen[i] - screen[0], screen[i + 1] - screen[1]];
    [x, y, xx, xy, yy] = [x + u / count, y + v / count, xx + u * u / count, xy + u * v / count, yy + v * v / count];
  }
  [xx, xy, yy] = [xx - x * x, xy - x * y, yy - y * y];
  return Math.max(xx * yy - xy * xy, 0) ** 0.25 + 0.2 * Math.sqrt(Math.max(xx + yy, 0));
}

/** The oblique direction from which most of a fault shows, found by drawing small pictures of it. */
function bestCamera(mesh, fault) {
  const [size, mostTriangles] = [96, 20000];
  const cameras = [25, 50, -25, -50].flatMap((elevation) =>
    [-55, -125, 35, 145, -25, -155, 65, 115].map((azimuth) => new Camera(azimuth * Math.PI / 180, elevation * Math.PI / 180)));
  if (!fault.focus) return cameras[0];

  const middleOf = (numbers) => Array.from(numbers).reduce((sum, n) => along(sum, pointOf(mesh, n), 1 / numbers.length), [0, 0, 0]);
  const lines = sample(Array.from({ length: fault.lines.length / 2 }, (_, i) => 2 * i), 48);
  const marked = lines.map((i) => middleOf(fault.lines.slice(i, i + 2)));
  // The middle of a hole or a face tells its open side from the other, where its rim shows from both.
  const probes = [...marked, ...Array(1 + (marked.length >> 1)).fill(fault.focus.centre)].flat();
  const around = marked.length ? extentOf(mesh, fault.lines) : fault.focus;
  const raster = mesh.faces.length <= mostTriangles ? new Raster(size, size) : null;

  const score = (direction) => {
    const camera = direction.closeUp({ centre: around.centre, radius: around.radius || fault.focus.radius });
    const screen = camera.project(probes, size, size);
    let [shown, covered] = [0, 0];
    if (raster) {
      raster.clear();
      raster.faces(mesh, camera.project(mesh.points, size, size));
      for (let i = 0; i < screen.length; i += 3) shown += raster.shows(screen[i], screen[i + 1], screen[i + 2]) * 3 / screen.length;
      // The more of the view the surroundings cover, the less they hide each other.
      for (const depth of raster.depths) covered += (depth > -Infinity) / raster.depths.length;
    }
    const outward = dot(camera.axes[2], fault.focus.centre) / mesh.radius;
    return (0.2 + shown) * Math.sqrt(0.1 + covered) * (8 + spread(screen)) * (1 + (raster ? 0.1 : 0.9) * outward);
  };
  // Earlier directions are more natural, so a later one has to be clearly better.
  const scores = cameras.map((camera, index) => score(camera) * (1 - 0.012 * index));
  return cameras[Math.max(scores.indexOf(Math.max(...scores)), 0)];
}
