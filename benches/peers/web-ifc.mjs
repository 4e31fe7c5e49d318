// Meshes every product of an IFC file with web-ifc, writes nothing, and counts the triangles: FILE.
import { readFile } from "node:fs/promises";
import { argv, stdout } from "node:process";
import { IfcAPI } from "web-ifc";

/**
 * @param {IfcAPI} engine
 * @param {number} model
 * @param {import("web-ifc").PlacedGeometry} placed
 * @returns {number}
 */
function trianglesOf(engine, model, placed) {
  const shape = engine.GetGeometry(model, placed.geometryExpressID);
  const count = shape.GetIndexDataSize() / 3;
  shape.delete();
  return count;
}

const engine = new IfcAPI();
await engine.Init();
const model = engine.OpenModel(await readFile(argv[2]));
let total = 0;
engine.StreamAllMeshes(model, ({ geometries }) => {
  for (let index = 0; index < geometries.size(); index++) {
    total += trianglesOf(engine, model, geometries.get(index));
  }
});
stdout.write(`${total} triangles\n`);
