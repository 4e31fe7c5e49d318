// The 3D view: it frames a fault, follows the pointer and the keys, and composes the picture.

/** A fault that spans fewer pixels than this gets a ring and a close-up. */
const TINY = 28;

/** One picture of a mesh, with the buffers that it needs. */
class Picture {
  canvas = document.createElement("canvas");

  /** Draws at the pen's origin, and returns whether a point of the mesh shows. */
  draw(pen, { mesh, fault, seeThrough }, camera, width, height, density) {
    const [columns, rows] = [Math.ceil(width * density), Math.ceil(height * density)];
    if (this.raster?.width !== columns || this.raster.height !== rows) {
      this.raster = new Raster(columns, rows);
      Object.assign(this.canvas, { width: columns, height: rows });
    }
    this.raster.render(mesh, fault, camera, seeThrough, density);
    this.canvas.getContext("2d").putImageData(this.raster.image, 0, 0);
    pen.drawImage(this.canvas, 0, 0, width, height);
    const shows = (point) => this.raster.shows(...camera.project(point, columns, rows));
    if (fault.point) {
      const [x, y] = camera.project(fault.point, width, height);
      drawCircle(pen, x, y, 5, { filled: shows(fault.point), dashed: !shows(fault.point) });
    }
    return shows;
  }
}

class Viewer {
  seeThrough = false;
  #pictures = { quick: new Picture(), fine: new Picture(), closeUp: new Picture() };
  #pointers = new Map();
  #frame = 0;
  #refinement = 0;

  constructor(canvas) {
    this.canvas = canvas;
    new ResizeObserver(() => this.redraw()).observe(canvas);
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, [event.clientX, event.clientY]);
    });
    canvas.addEventListener("pointermove", (event) => this.#drag(event));
    canvas.addEventListener("lostpointercapture", (event) => this.#pointers.delete(event.pointerId));
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.#zoom(Math.exp(pixels / 400), event.offsetX - this.#size[0] / 2, event.offsetY - this.#size[1] / 2);
    }, { passive: false });
    canvas.addEventListener("keydown", (event) => this.#press(event));
  }

  show(mesh, fault) {
    Object.assign(this, { mesh, fault, camera: bestCamera(mesh, fault) });
    this.showItem();
  }

  showItem() {
    this.camera = this.camera.overview(this.mesh, ...this.#size);
    this.redraw();
  }

  showFault() {
    if (this.fault.focus) this.camera = this.camera.closeUp(this.fault.focus);
    this.redraw();
  }

  /** Draws a quick picture in the next frame, and a smooth one when the view has come to rest. */
  redraw() {
    if (!this.mesh) return;
    this.canvas.setAttribute("aria-busy", "true");
    cancelAnimationFrame(this.#frame);
    clearTimeout(this.#refinement);
    this.#frame = requestAnimationFrame(() => {
      this.#draw(this.#pictures.quick, 1);
      this.#refinement = setTimeout(() => {
        this.#draw(this.#pictures.fine, 2);
        this.canvas.setAttribute("aria-busy", "false");
      }, 120);
    });
  }

  get #size() {
    return [this.canvas.clientWidth || 1, this.canvas.clientHeight || 1];
  }

  #draw(picture, density) {
    if (!this.canvas.clientWidth) return;
    const [width, height] = this.#size;
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    const shows = picture.draw(pen, this, this.camera, width, height, density);
    const scale = this.camera.pixelsPerMetre(width, height);
    drawAxes(pen, this.camera, 44, height - 40);
    drawScale(pen, scale, width - 16, height - 14, 120);
    const focus = this.fault.focus;
    if (focus && 2 * focus.radius * scale < TINY) this.#drawCloseUp(pen, shows(focus.centre), density);
  }

  /** Rings the fault, and shows it enlarged at the side of the view that it is not on. */
  #drawCloseUp(pen, shows, density) {
    const [width, height] = this.#size;
    const [x, y] = this.camera.project(this.fault.focus.centre, width, height);
    const side = Math.round(Math.min(300, width * 0.35, height * 0.65));
    const [left, top] = x > width - side - 48 ? [16, 52] : [width - side - 16, 10];
    const anchor = [clamp(x, left, left + side), clamp(y, top, top + side)];
    const fraction = TINY * 0.75 / (Math.hypot(anchor[0] - x, anchor[1] - y) || 1);
    strokeLine(pen, [[x + (anchor[0] - x) * fraction, y + (anchor[1] - y) * fraction], anchor], cssColour("fault"));
    drawCircle(pen, x, y, TINY * 0.75, { dashed: !shows });

    const camera = this.camera.closeUp(this.fault.focus);
    pen.save();
    pen.translate(left, top);
    this.#pictures.closeUp.draw(pen, this, camera, side, side, density);
    Object.assign(pen, { strokeStyle: cssColour("fault"), lineWidth: 1 }).strokeRect(0.5, 0.5, side - 1, side - 1);
    drawLabel(pen, "Close-up", 8, 14, "left");
    drawScale(pen, camera.pixelsPerMetre(side, side), side - 16, side - 10, side / 2);
    pen.restore();
  }

  #turn(dx, dy) {
    this.camera.azimuth -= dx / 150;
    this.camera.elevation = clamp(this.camera.elevation + dy / 150, -Math.PI / 2, Math.PI / 2);
    this.redraw();
  }

  #move(dx, dy) {
    const [right, up] = this.camera.axes;
    const scale = this.camera.pixelsPerMetre(...this.#size);
    this.camera.target = along(along(this.camera.target, right, -dx / scale), up, dy / scale);
    this.redraw();
  }

  /** Widens the view by a factor, keeping still the place that is (x, y) pixels from its middle. */
  #zoom(factor, x = 0, y = 0) {
    this.#move(-x, -y);
    this.camera.reach = clamp(this.camera.reach * factor, this.mesh.radius * 1e-10, this.mesh.radius * 20);
    this.#move(x, y);
  }

  #drag(event) {
    const before = this.#pointers.get(event.pointerId);
    if (!before) return;
    const now = [event.clientX, event.clientY];
    const [dx, dy] = [now[0] - before[0], now[1] - before[1]];
    const other = [...this.#pointers.values()].find((pointer) => pointer !== before);
    this.#pointers.set(event.pointerId, now);
    if (other) {
      const gap = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
      this.#zoom(gap(before) / gap(now));
      this.#move(dx / 2, dy / 2);
    } else if (event.shiftKey || event.buttons > 1) {
      this.#move(dx, dy);
    } else {
      this.#turn(dx, dy);
    }
  }

  #press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const step = { ArrowLeft: [-30, 0], ArrowRight: [30, 0], ArrowUp: [0, -30], ArrowDown: [0, 30] }[event.key];
    const factor = { "+": 0.8, "=": 0.8, "-": 1.25 }[event.key];
    if (step && event.shiftKey) this.#move(...step);
    else if (step) this.#turn(...step);
    else if (factor) this.#zoom(factor);
    else return;
    event.preventDefault();
  }
}
