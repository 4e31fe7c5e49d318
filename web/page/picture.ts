// A whole scene as the one mesh that the report's viewer draws.

import type { Point, Product, Scene } from "../js/index.js";

/** The viewer draws without a GPU, and would take seconds to turn more. */
const MOST_TRIANGLES = 600_000;

export interface Picture {
  /** From `centre`, and no further from it than `radius`. */
  points: Float64Array;
  centre: Point;
  radius: number;
  triangles: Uint32Array;
  edges: Uint32Array;
  /** For each triangle, the index of its product in `ids`, and its colour as a pixel. */
  faces: Uint32Array;
  colours: Int32Array;
  ids: number[];
  productsLeftOut: number;
}

const cornerCount = ({ meshes }: Product): number =>
  meshes.reduce((sum, { geometry }) => sum + geometry.indices.length, 0);

/** As many as fit, the plainest first: walls and slabs, before fittings. */
function drawable(products: Product[]): Product[] {
  let room = 3 * MOST_TRIANGLES;
  const counted = products.map((product) => ({ product, corners: cornerCount(product) }));
  return counted
    .sort((a, b) => a.corners - b.corners)
    .filter(({ corners }) => (room -= corners) >= 0)
    .map(({ product }) => product);
}

function pixel(red: number, green: number, blue: number): number {
  return 0xff000000 | ((blue * 255) << 16) | ((green * 255) << 8) | (red * 255);
}

/** Moves points so that the middle of their box is the origin. */
function centred(points: Float64Array): Pick<Picture, "centre" | "radius"> {
  const [low, high] = [Infinity, -Infinity].map((bound): Point => [bound, bound, bound]);
  points.forEach((value, i) => {
    low[i % 3] = Math.min(low[i % 3], value);
    high[i % 3] = Math.max(high[i % 3], value);
  });
  if (!points.length) return { centre: [0, 0, 0], radius: 1 };
  const centre = low.map((value, axis) => (value + high[axis]) / 2) as Point;
  points.forEach((value, i) => (points[i] = value - centre[i % 3]));
  return { centre, radius: Math.hypot(...centre.map((value, axis) => value - low[axis])) || 1 };
}

export function pictureOf(scene: Scene): Picture {
  const products = drawable(scene.products);
  const meshes = products.flatMap((product, index) => product.meshes.map((mesh) => ({ ...mesh, index })));
  const total = (array: "positions" | "indices" | "edges"): number =>
    meshes.reduce((sum, mesh) => sum + mesh.geometry[array].length, 0);
  const points = new Float64Array(total("positions") + total("edges"));
  const [triangles, edges] = [new Uint32Array(total("indices")), new Uint32Array(total("edges") / 3)];
  const [faces, colours] = [new Uint32Array(triangles.length / 3), new Int32Array(triangles.length / 3)];

  let [pointCount, triangleCount, endCount] = [0, 0, 0];
  /** Returns the number of the first. */
  const place = (own: Float32Array, matrix: Float64Array): number => {
    for (let i = 0; i < own.length; i += 3, pointCount++) {
      for (let row = 0; row < 3; row++) {
        points[3 * pointCount + row] =
          matrix[row] * own[i] + matrix[4 + row] * own[i + 1] + matrix[8 + row] * own[i + 2] + matrix[12 + row];
      }
    }
    return pointCount - own.length / 3;
  };
  for (const {
    geometry,
    transform,
    color: [red, green, blue],
    index,
  } of meshes) {
    const [first, firstEnd] = [place(geometry.positions, transform), place(geometry.edges, transform)];
    triangles.set(
      geometry.indices.map((corner) => first + corner),
      3 * triangleCount,
    );
    faces.fill(index, triangleCount, triangleCount + geometry.indices.length / 3);
    colours.fill(pixel(red, green, blue), triangleCount, (triangleCount += geometry.indices.length / 3));
    for (let end = firstEnd; end < pointCount; end++) edges[endCount++] = end;
  }
  const [ids, productsLeftOut] = [products.map(({ id }) => id), scene.products.length - products.length];
  return { points, ...centred(points), triangles, edges, faces, colours, ids, productsLeftOut };
}
