// The whole model in the report's viewer, with the products of the chosen finding marked.

import type { Point } from "../js/index.js";
import type { Picture } from "./picture.js";
import { byId, type Fault, plural, type ShownFinding, Viewer } from "./report.js";

export class ModelView {
  readonly #canvas = byId("model-view") as HTMLCanvasElement;
  readonly #viewer = new Viewer(this.#canvas);
  #picture: Picture | undefined;
  #finding: ShownFinding | undefined;

  constructor() {
    byId("fit").onclick = () => this.#viewer.showItem();
  }

  /** Without a picture, it shows none. */
  show(picture?: Picture): void {
    this.#picture = picture?.faces.length ? picture : undefined;
    this.#canvas.hidden = byId("fit").hidden = !this.#picture;
    byId("model-note").textContent = picture?.productsLeftOut
      ? `The model is large, so its ${plural(picture.productsLeftOut, "most detailed product")} are not drawn here.`
      : picture && !this.#picture
        ? "No product has anything to draw."
        : "";
    if (this.#picture) this.#viewer.show(this.#picture, this.#fault(this.#picture));
  }

  mark(finding?: ShownFinding): void {
    this.#finding = finding;
    if (!this.#picture) return;
    this.#viewer.fault = this.#fault(this.#picture);
    this.#viewer.redraw();
  }

  #fault({ faces, ids, centre }: Picture): Fault {
    const marked = new Set(this.#finding?.item.products.map(({ id }) => id));
    const triangles: number[] = [];
    faces.forEach((product, triangle) => marked.has(ids[product]) && triangles.push(triangle));
    const point = this.#finding?.positions[0]?.at.map((value, axis) => value - centre[axis]) as Point | undefined;
    return { lines: [], triangles, point: point ?? null, focus: null };
  }
}
