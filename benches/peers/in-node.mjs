// Times IFC to meshes in Node.js, beside web-ifc: FILE... The npm package must have been built.
//
// Both get the file's bytes, on one thread and with their WebAssembly loaded, and end with the typed arrays of every
// product in JavaScript. V8 starts on quick, poor code and optimises what is used most, so there are three times: that
// of a whole process that meshes the file once, that of the first run alone, and that of a run once it is warm.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { performance } from "node:perf_hooks";
import { argv, execPath, stdout } from "node:process";
import { fileURLToPath, URL } from "node:url";
import { gzipSync } from "node:zlib";

/** The times are medians of so many processes, or of so many runs after twice as many. */
const SAMPLES = 9;

/** @typedef {(bytes: Uint8Array) => Promise<number>} Mesher Returns the number of triangles that are placed. */

/** @type {Record<string, () => Promise<Mesher>>} */
const ENGINES = {
  async "web-ifc"() {
    const engine = new (await import("web-ifc")).IfcAPI();
    await engine.Init(undefined, true);
    return async (bytes) => {
      const model = engine.OpenModel(bytes);
      /** @type {Map<number, {vertices: Float32Array, indices: Uint32Array}>} */
      const shapes = new Map();
      let triangles = 0;
      engine.StreamAllMeshes(model, ({ geometries }) => {
        for (let index = 0; index < geometries.size(); index++) {
          const id = geometries.get(index).geometryExpressID;
          if (!shapes.has(id)) {
            const shape = engine.GetGeometry(model, id);
            shapes.set(id, {
              vertices: engine.GetVertexArray(shape.GetVertexData(), shape.GetVertexDataSize()),
              indices: engine.GetIndexArray(shape.GetIndexData(), shape.GetIndexDataSize()),
            });
            shape.delete();
          }
          triangles += (shapes.get(id)?.indices.length ?? 0) / 3;
        }
      });
      engine.CloseModel(model);
      return triangles;
    };
  },
  async brepsmith() {
    const { init, open } = await import("../../web/dist/index.js");
    await init();
    return async (bytes) => {
      const model = await open(bytes);
      const meshes = model.scene().products.flatMap((product) => product.meshes);
      model.free();
      return meshes.reduce((triangles, mesh) => triangles + mesh.geometry.indices.length / 3, 0);
    };
  },
};

/** @type {(values: number[]) => number} */
function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** @typedef {{times: number[], triangles: number}} Runs In milliseconds. */

/** @type {(engine: string, path: string, count: number) => Promise<Runs>} */
async function runHere(engine, path, count) {
  const [mesh, bytes] = [await ENGINES[engine](), readFileSync(path)];
  /** @type {Runs} */
  const runs = { times: [], triangles: 0 };
  while (runs.times.length < count) {
    const start = performance.now();
    runs.triangles = await mesh(bytes);
    runs.times.push(performance.now() - start);
  }
  return runs;
}

/** @type {(engine: string, path: string, count: number) => Runs & {whole: number}} */
function runApart(engine, path, count) {
  const [words, start] = [[fileURLToPath(import.meta.url), "--engine", engine, path, String(count)], performance.now()];
  const text = execFileSync(execPath, words, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
    maxBuffer: 2 ** 30,
  });
  // web-ifc prints its complaints first.
  return { whole: performance.now() - start, ...JSON.parse(text.slice(text.lastIndexOf("\n"))) };
}

/** @type {(engine: string, path: string) => {triangles: number, times: number[]}} */
function measure(engine, path) {
  const fresh = Array.from({ length: SAMPLES }, () => runApart(engine, path, 1));
  const warm = runApart(engine, path, 3 * SAMPLES).times.slice(-SAMPLES);
  const times = [warm, fresh.map((run) => run.times[0]), fresh.map((run) => run.whole)].map(median);
  return { triangles: fresh[0].triangles, times };
}

/** @type {(paths: string[]) => void} */
function compare(paths) {
  stdout.write(
    "Each cell has web-ifc, and then brepsmith.\n| Model | Triangles | Warm, ms | First run, ms | Process, ms |\n",
  );
  const ratios = paths.map((path) => {
    const [peer, own] = ["web-ifc", "brepsmith"].map((engine) => measure(engine, path));
    const times = peer.times.map((time, index) => `${time.toFixed(0)}, ${own.times[index].toFixed(0)}`);
    stdout.write(`| ${basename(path)} | ${peer.triangles}, ${own.triangles} | ${times.join(" | ")} |\n`);
    return peer.times.map((time, index) => time / own.times[index]);
  });
  const [warm, first, whole] = [0, 1, 2].map((column) => median(ratios.map((row) => row[column])).toFixed(2));
  const size = gzipSync(readFileSync(new URL("../../web/dist/brepsmith.wasm", import.meta.url))).length;
  stdout.write(
    `median of ${paths.length}: ${warm}x faster warm, ${first}x on the first run, ${whole}x as a process; ${size} bytes gzipped\n`,
  );
}

if (argv[2] === "--engine") stdout.write(`\n${JSON.stringify(await runHere(argv[3], argv[4], Number(argv[5])))}`);
else compare(argv.slice(2));
