// A model's products as typed arrays. `src/arrays.rs` lays them out.

import type { Diagnostic, Point, ProductInfo } from "./reports.js";

/** Triangles of one material. Products that show the same shape share one object. */
export interface Geometry {
  /** Three numbers for each vertex. */
  positions: Float32Array<ArrayBuffer>;
  /** Three numbers for each vertex. */
  normals: Float32Array<ArrayBuffer>;
  /** Three vertices for each triangle, counter-clockwise from outside. */
  indices: Uint32Array<ArrayBuffer>;
  /** Linear red, green, blue and opacity for each vertex, if the colour varies within faces, as in some mesh files. */
  colors: Float32Array<ArrayBuffer> | null;
  /** Six numbers for each crease or boundary: its two ends. It is empty without the option `edges`. */
  edges: Float32Array<ArrayBuffer>;
}

/** A geometry in its place. */
export interface Mesh {
  geometry: Geometry;
  /** From the geometry to the world: a 4 × 4 matrix, column by column. It may scale, shear and mirror. */
  transform: Float64Array<ArrayBuffer>;
  /** Red, green and blue in sRGB, and opacity, from 0 to 1. */
  color: [number, number, number, number];
  /** Whether the backs of its triangles can be seen, since it is not a solid. */
  doubleSided: boolean;
}

export interface Product extends ProductInfo {
  meshes: Mesh[];
}

/** Products in metres, with Z up. It is plain data, and outlives its model. */
export interface Scene {
  /** Those that have faces, in the order of their ids. */
  products: Product[];
  /** What to add to its coordinates to get the model's own, if it was centred. */
  offset: Point | null;
  /** Everything that could not be meshed as written. */
  diagnostics: Diagnostic[];
  /** What all the arrays are views of. Transfer it with the scene, and `postMessage` copies none of them. */
  buffer: ArrayBuffer;
}

export interface Layout {
  products: [ProductInfo, [shape: number, rgba: Mesh["color"], doubleSided: boolean][]][];
  shapes: [positions: number, normals: number, colors: number, edges: number, indices: number][];
  offset: Point | null;
  diagnostics: Diagnostic[];
}

const TRANSFORM_BYTES = 16 * Float64Array.BYTES_PER_ELEMENT;

export function sceneOf({ products, shapes, offset, diagnostics }: Layout, buffer: ArrayBuffer): Scene {
  let end = TRANSFORM_BYTES * products.reduce((count, [, looks]) => count + looks.length, 0);
  const next = <View>(type: new (buffer: ArrayBuffer, at: number, length: number) => View, length: number): View =>
    new type(buffer, (end += 4 * length) - 4 * length, length);
  const geometries = shapes.map(([positions, normals, colors, edges, indices]): Geometry => ({
    positions: next(Float32Array<ArrayBuffer>, positions),
    normals: next(Float32Array<ArrayBuffer>, normals),
    colors: colors ? next(Float32Array<ArrayBuffer>, colors) : null,
    edges: next(Float32Array<ArrayBuffer>, edges),
    indices: next(Uint32Array<ArrayBuffer>, indices),
  }));

  let placed = 0;
  const product = ([info, looks]: Layout["products"][number]): Product => ({
    ...info,
    meshes: looks.map(([shape, [red, green, blue, opacity], doubleSided]) => ({
      geometry: geometries[shape],
      transform: new Float64Array(buffer, TRANSFORM_BYTES * placed++, 16),
      color: [red / 255, green / 255, blue / 255, opacity / 255],
      doubleSided,
    })),
  });
  return { products: products.map(product), offset, diagnostics, buffer };
}
