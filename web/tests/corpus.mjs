// Checks and converts each file of some folders, with the installed package and with the command: FOLDER...
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { command, differences, open } from "./support.mjs";

const MODEL = /\.(ifc|ifczip|ifcxml|step|stp|stl|obj|ply|off|3mf|glb|gltf)$/i;

async function compare(path) {
  const checked = command("check", path, "--json");
  let model;
  try {
    model = await open(readFileSync(path), { name: path });
  } catch (error) {
    return differences(`error: ${error.message}\n`, checked.stderr);
  }
  const [report, glb] = [model.check(), model.convert("glb")];
  model.free();
  const counts = command("convert", path, "corpus.glb").stdout.match(/(\d+) products?(?:, (\d+) tri)?/);
  const written = { products: glb.report.products, triangles: glb.report.triangles };
  return [
    ...differences(report, JSON.parse(checked.stdout)),
    ...differences(written, { products: Number(counts[1]), triangles: Number(counts[2] ?? 0) }, "glb"),
  ];
}

const inFolder = (folder) =>
  readdirSync(folder, { recursive: true })
    .sort()
    .map((name) => resolve(join(folder, name)));
const paths = process.argv
  .slice(2)
  .flatMap(inFolder)
  .filter((path) => MODEL.test(path));
let same = 0;
for (const path of paths) {
  const found = await compare(path).catch((error) => [String(error)]);
  if (found.length) console.log(`${path}: ${found.length} differences\n  ${found.slice(0, 4).join("\n  ")}`);
  else same++;
}
console.log(`${same} of ${paths.length} files are the same in the package as in the command`);
process.exitCode = paths.length && same === paths.length ? 0 : 1;
