import assert from "node:assert/strict";
import { test } from "node:test";
import { bytes, cubes, open, sample } from "./support.mjs";

/** The corners of a mesh's triangles, in the world. */
function* triangles({ geometry: { positions, indices }, transform: m }) {
  const placed = (index) =>
    [0, 1, 2].map((row) =>
      [0, 1, 2].reduce((sum, axis) => sum + m[4 * axis + row] * positions[3 * index + axis], m[12 + row]),
    );
  for (let i = 0; i < indices.length; i += 3) yield [0, 1, 2].map((corner) => placed(indices[i + corner]));
}

const sixfoldVolume = ([a, b, c]) =>
  [0, 1, 2].reduce((sum, i) => sum + a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]), 0);

test("each product has the place and the volume that it measures", async () => {
  const model = await open(sample("house.ifc"));
  const [{ products }, measured] = [model.scene(), model.measure().products];
  assert.deepEqual(
    products.map(({ guid }) => guid),
    measured.map(({ guid }) => guid),
  );
  for (const [index, { meshes }] of products.entries()) {
    const all = meshes.flatMap((mesh) => [...triangles(mesh)]);
    const low = [0, 1, 2].map((axis) => Math.min(...all.flat().map((point) => point[axis])));
    assert.ok(low.every((value, axis) => Math.abs(value - measured[index].min[axis]) < 1e-5));
    assert.ok(Math.abs(all.reduce((sum, own) => sum + sixfoldVolume(own) / 6, 0) - measured[index].volume) < 1e-4);
  }
});

test("a shape that is placed twice is one geometry, also after a transfer", async () => {
  const model = await open(sample("house.ifc"));
  const scene = model.scene();
  model.free();
  const sent = structuredClone(scene, { transfer: [scene.buffer] });
  const meshes = sent.products.flatMap((product) => product.meshes);
  assert.equal(scene.buffer.byteLength, 0);
  assert.ok(new Set(meshes.map((mesh) => mesh.geometry)).size < meshes.length);
  assert.ok(meshes.every(({ geometry, transform }) => geometry.normals.buffer === sent.buffer && transform[15] === 1));
});

test("a cube has flat normals, twelve edges and no back to show", async () => {
  const model = await open(bytes(cubes(1)));
  const {
    products: [
      {
        meshes: [{ geometry, doubleSided, color }],
      },
    ],
    offset,
  } = model.scene({ edges: true, centre: true });
  assert.deepEqual(
    [geometry.positions.length, geometry.indices.length, geometry.edges.length],
    [24 * 3, 12 * 3, 12 * 6],
  );
  assert.ok(geometry.normals.every((value) => [0, 1].includes(Math.abs(value))));
  assert.deepEqual([doubleSided, color, geometry.colors, offset], [false, [0.8, 0.8, 0.8, 1], null, [0.5, 0.5, 0]]);
  assert.ok((await open(bytes(cubes(1, false)))).scene().products[0].meshes[0].doubleSided);
});

test("colours are those of faces, or of vertices", async () => {
  const faces = await open(bytes("OFF\n4 2 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2 255 0 0 255\n3 0 2 3 0 0 255 51\n"));
  const looks = faces.scene().products[0].meshes.map(({ color, geometry }) => [color, geometry.positions.length]);
  assert.deepEqual(looks, [
    [[0, 0, 1, 0.2], 9],
    [[1, 0, 0, 1], 9],
  ]);
  const [mesh] = (await open(bytes("v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nf 1 2 3\n"))).scene().products[0]
    .meshes;
  const at = (index) =>
    [
      mesh.geometry.positions.slice(3 * index, 3 * index + 3),
      mesh.geometry.colors.slice(4 * index, 4 * index + 4),
    ].join(" ");
  assert.deepEqual([0, 1, 2].map(at).sort(), ["0,0,0 1,0,0,1", "0,1,0 0,0,1,1", "1,0,0 0,1,0,1"]);
});
