// A depth-buffered rasteriser, so that the page draws without a GPU. Coordinates are those of Camera.project.

const cssColour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** The style sheet's colours as pixels of an ImageData: red in the low byte. */
const PIXEL = Object.fromEntries(["fault", "front", "back", "edge", "stage"].map((name) => {
  const [red, green, blue] = cssColour(name).match(/\w\w/g).map((digits) => parseInt(digits, 16));
  return [name, 0xff000000 | blue << 16 | green << 8 | red];
}));

/** The direction of the light: from the upper left, over the viewer's shoulder. */
const LIGHT = [-0.35, -0.6, 0.72];

function mix(from, to, fraction) {
  const part = fraction * 256 | 0;
  const redAndBlue = ((from & 0xff00ff) * (256 - part) + (to & 0xff00ff) * part) >>> 8 & 0xff00ff;
  const green = ((from & 0xff00) * (256 - part) + (to & 0xff00) * part) >>> 8 & 0xff00;
  return 0xff000000 | redAndBlue | green;
}

class Raster {
  constructor(width, height) {
    this.width = width;
    this.height = height;
    this.image = new ImageData(width, height);
    this.pixels = new Int32Array(this.image.data.buffer);
    this.depths = new Float64Array(width * height);
    /** How far behind each pixel's depth a line may be and still lie on its face. */
    this.slacks = new Float32Array(width * height);
    this.backs = new Uint8Array(width * height);
    this.tinted = new Uint8Array(width * height);
  }

  clear() {
    this.pixels.fill(PIXEL.stage);
    this.depths.fill(-Infinity);
    this.backs.fill(0);
  }

  /**
   * Draws a mesh and its fault. `density` is the number of pixels to one of the page's. A mesh with `colours` has a pixel
   * for each triangle, which is that of both its sides.
   */
  render(mesh, fault, camera, seeThrough, density) {
    const screen = camera.project(mesh.points, this.width, this.height);
    this.clear();
    this.faces(mesh, screen);
    if (seeThrough) {
      for (let i = 0; i < this.pixels.length; i++) this.pixels[i] = mix(PIXEL.stage, this.pixels[i], 0.25);
      this.depths.fill(-Infinity);
    } else if (!mesh.colours && this.backs.includes(1)) {
      this.shadows(mesh, camera, density);
    }
    this.tint(mesh, screen, fault.triangles);
    this.edges(screen, mesh.edges, density);
    this.marks(screen, fault.lines, density);
  }

  /** Whether no face is in front of a point. */
  shows(x, y, z) {
    const i = Math.floor(y) * this.width + Math.floor(x);
    return !(x >= 0 && x < this.width && this.depths[i] - this.slacks[i] > z);
  }

  faces(mesh, screen) {
    const { pixels, depths, slacks, backs } = this;
    const fill = (from, to, z, step, colour, isFront, slack) => {
      for (let i = from; i < to; i++, z += step) {
        if (z > depths[i]) {
          depths[i] = z;
          pixels[i] = colour;
          slacks[i] = slack;
          backs[i] = isFront ? 0 : 1;
        }
      }
    };
    for (let triangle = 0; triangle < mesh.faces.length; triangle++) this.scan(mesh, screen, triangle, fill);
  }

  /** Darkens the backs that the light does not reach. That is what tells a hole from a flipped face. */
  shadows(mesh, camera, density) {
    const { width, height, pixels, depths, backs } = this;
    const light = new Camera(camera.azimuth - 0.3, camera.elevation + 0.3, camera.target, camera.reach * 1.3);
    const map = this.shadowMap ??= new Raster(width, height);
    map.clear();
    map.faces(mesh, light.project(mesh.points, width, height));
    // How a step right, down and toward the viewer moves a point in the light's picture.
    const [right, up, toward] = camera.axes;
    const [across, down, near] = [right, up.map((value) => -value), toward]
      .map((step) => light.axes.map((axis, index) => dot(step, axis) * (index === 1 ? -1 : 1) / 1.3));
    for (let i = 0; i < backs.length; i++) {
      if (!backs[i]) continue;
      const x = i % width - width / 2, y = Math.floor(i / width) - height / 2, z = depths[i];
      const column = width / 2 + x * across[0] + y * down[0] + z * near[0];
      const row = height / 2 + x * across[1] + y * down[1] + z * near[1];
      const depth = x * across[2] + y * down[2] + z * near[2] + 2 * density;
      if (!map.shows(column, row, depth)) pixels[i] = mix(0, pixels[i], 0.72);
    }
  }

  /** Colours triangles strongly where they show and faintly where they are hidden, once however many overlap. */
  tint(mesh, screen, triangles) {
    if (!triangles.length) return;
    const { pixels, depths, tinted } = this;
    const cover = (from, to, z, step) => {
      for (let i = from; i < to; i++, z += step) tinted[i] |= z + 0.5 >= depths[i] ? 2 : 1;
    };
    tinted.fill(0);
    for (const triangle of triangles) this.scan(mesh, screen, triangle, cover);
    for (let i = 0; i < tinted.length; i++) {
      if (tinted[i]) pixels[i] = mix(pixels[i], PIXEL.fault, tinted[i] > 1 ? 0.45 : 0.14);
    }
  }

  /** Calls `span(from, to, depth, step, colour, isFront, slack)` for each row of pixels that a triangle covers. */
  scan(mesh, screen, triangle, span) {
    let a = 3 * mesh.triangles[3 * triangle], b = 3 * mesh.triangles[3 * triangle + 1], c = 3 * mesh.triangles[3 * triangle + 2];
    const ux = screen[b] - screen[a], uy = screen[b + 1] - screen[a + 1], uz = screen[b + 2] - screen[a + 2];
    const vx = screen[c] - screen[a], vy = screen[c + 1] - screen[a + 1], vz = screen[c + 2] - screen[a + 2];
    const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
    if (!nz) return;
    // With y down, a face that runs counter-clockwise toward the viewer has a negative nz.
    const isFront = nz < 0;
    const lit = Math.sign(nz) * (nx * LIGHT[0] + ny * LIGHT[1] + nz * LIGHT[2]) / Math.sqrt(nx * nx + ny * ny + nz * nz);
    const colour = mix(0, mesh.colours?.[triangle] ?? (isFront ? PIXEL.front : PIXEL.back), 0.68 + 0.32 * clamp(lit, -0.3, 1));
    const stepX = -nx / nz, stepY = -ny / nz;
    const slack = Math.min(Math.abs(stepX) + Math.abs(stepY), 40) + 0.5;
    // Where a front and a back coincide, the front shows.
    const sink = isFront ? 0 : 0.01;

    let swap;
    if (screen[b + 1] < screen[a + 1]) { swap = a; a = b; b = swap; }
    if (screen[c + 1] < screen[b + 1]) { swap = b; b = c; c = swap; }
    if (screen[b + 1] < screen[a + 1]) { swap = a; a = b; b = swap; }
    const ax = screen[a], ay = screen[a + 1], bx = screen[b], by = screen[b + 1], cx = screen[c], cy = screen[c + 1];
    const end = Math.min(Math.ceil(cy - 0.5), this.height);
    for (let row = Math.max(Math.ceil(ay - 0.5), 0); row < end; row++) {
      const y = row + 0.5;
      const long = ax + (cx - ax) * (y - ay) / (cy - ay);
      const short = y < by ? ax + (bx - ax) * (y - ay) / (by - ay) : bx + (cx - bx) * (y - by) / (cy - by);
      const from = Math.max(Math.ceil(Math.min(long, short) - 0.5), 0);
      const to = Math.min(Math.ceil(Math.max(long, short) - 0.5), this.width);
      if (from >= to) continue;
      const z = screen[a + 2] + (from + 0.5 - ax) * stepX + (y - ay) * stepY - sink;
      span(row * this.width + from, row * this.width + to, z, stepX, colour, isFront, slack);
    }
  }

  /** Calls `plot(x, y, shows, count)` at each pixel of the part of a line that is in view. */
  trace(screen, a, b, plot) {
    const x = screen[3 * a], y = screen[3 * a + 1], z = screen[3 * a + 2];
    const dx = screen[3 * b] - x, dy = screen[3 * b + 1] - y, dz = screen[3 * b + 2] - z;
    const left = -x / dx, right = (this.width - x) / dx, top = -y / dy, bottom = (this.height - y) / dy;
    const from = Math.max(0, dx ? Math.min(left, right) : 0, dy ? Math.min(top, bottom) : 0);
    const to = Math.min(1, dx ? Math.max(left, right) : 1, dy ? Math.max(top, bottom) : 1);
    if (!(from <= to)) return;
    const steps = Math.ceil(Math.max(Math.abs(dx), Math.abs(dy)) * (to - from)) || 1;
    for (let step = 0; step <= steps; step++) {
      const t = from + (to - from) * step / steps;
      const column = Math.floor(x + dx * t), row = Math.floor(y + dy * t);
      if (column < 0 || row < 0 || column >= this.width || row >= this.height) continue;
      plot(column, row, this.shows(column, row, z + dz * t), step);
    }
  }

  /** Short edges fade, or a fine mesh would be all edge. */
  edges(screen, ends, density) {
    let strength;
    const plot = (x, y, shows) => {
      if (shows) this.pixels[y * this.width + x] = mix(this.pixels[y * this.width + x], PIXEL.edge, strength);
    };
    for (let i = 0; i < ends.length; i += 2) {
      const a = ends[i], b = ends[i + 1];
      const length = Math.abs(screen[3 * a] - screen[3 * b]) + Math.abs(screen[3 * a + 1] - screen[3 * b + 1]);
      strength = Math.min(length / density / 30, 1) * 0.35 * density;
      if (strength > 0.05) this.trace(screen, a, b, plot);
    }
  }

  /** Thick where they show, and thin and dashed behind a face. A crowd of lines is drawn thinner. */
  marks(screen, ends, density) {
    const thick = (ends.length > 1000 ? 0.5 : 1.6) * density;
    const plot = (x, y, shows, step) => {
      if (!shows && step % (9 * density) >= 5 * density) return;
      const radius = shows ? thick : thick * 0.4;
      const reach = Math.floor(radius);
      for (let row = Math.max(y - reach, 0); row <= Math.min(y + reach, this.height - 1); row++) {
        const half = Math.floor(Math.sqrt(radius * radius - (row - y) ** 2));
        const last = row * this.width + Math.min(x + half, this.width - 1);
        for (let i = row * this.width + Math.max(x - half, 0); i <= last; i++) this.pixels[i] = PIXEL.fault;
      }
    };
    // In one direction, so that a line that two faces share keeps its dashes.
    for (let i = 0; i < ends.length; i += 2) {
      this.trace(screen, Math.min(ends[i], ends[i + 1]), Math.max(ends[i], ends[i + 1]), plot);
    }
  }
}
