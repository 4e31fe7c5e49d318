// What the page uses of the HTML report's script, which the build joins from `io/src/html/page`.

import type { Point } from "../js/index.js";
import type { Picture } from "./picture.js";

export interface ShownFinding {
  item: { products: { id: number }[] };
  positions: { at: Point }[];
}

export interface Fault {
  lines: number[];
  triangles: number[];
  point: Point | null;
  focus: null;
}

export class Viewer {
  constructor(canvas: HTMLCanvasElement);
  fault: Fault;
  show(mesh: Picture, fault: Fault): void;
  showItem(): void;
  redraw(): void;
}

export function showReport(source: Document, onChoose?: (finding: ShownFinding | undefined) => void): void;
export function byId(id: string): HTMLElement;
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement;
export function abridged<Member>(list: Member[], make: (member: Member) => Node): (Node | string)[];
export function plural(count: number, noun: string): string;
