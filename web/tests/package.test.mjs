import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inProject } from "../scripts/run.mjs";
import { bytes, command, cubes, node, open, project, sample } from "./support.mjs";

const installed = (name) => readFileSync(join(project, "node_modules/brepsmith", name));

test("it has the version of the command, and its licences", () => {
  assert.equal(`brepsmith ${JSON.parse(installed("package.json")).version}\n`, command("--version").stdout);
  assert.match(`${installed("LICENSE-MIT")}${installed("LICENSE-APACHE")}`, /Permission.*Apache/s);
});

test("the WebAssembly asks its host for nothing but its calls", () => {
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(installed("dist/brepsmith.wasm")));
  assert.deepEqual(imports.map(({ name }) => name).sort(), ["part_length", "progress", "read_part", "write_part"]);
});

test("the manual's examples for Node.js run", () => {
  cpSync(inProject("samples"), join(project, "samples"), { recursive: true });
  const manual = ["docs/javascript.md", "web/README.md"].map((name) => readFileSync(inProject(name), "utf8")).join("");
  const examples = [...manual.matchAll(/```js\n(import [^\n]*"node:fs.*?)```/gs)];
  assert.equal(examples.length, 2);
  for (const [, source] of examples) assert.match(node(source), /boundary-edge/);
  assert.ok(existsSync(join(project, "mended.ifc")));
});

test("real reports have just the fields that their types declare", async () => {
  const [model, mesh] = [await open(sample("broken.ifc").subarray(0, -30)), await open(bytes(cubes(1, false)))];
  const reports = [
    ["CheckReport", model.check()],
    ["CheckReport", mesh.check()],
    ["MeasureReport", model.measure()],
    ["WriteReport", model.convert("glb", { centre: true }).report],
    ["SectionReport", model.section("svg", 0.5).report],
    ["RepairReport", (await open(sample("broken.ifc"))).repair()],
    ["RepairReport", mesh.repairTo().report],
  ];
  writeFileSync(
    join(project, "user.ts"),
    `
    import * as brepsmith from "brepsmith";
    ${reports.map(([type, report]) => `(${JSON.stringify(report)}) satisfies brepsmith.${type};`).join("\n")}
    const model = await brepsmith.open(new Uint8Array());
    new Blob([model.convert("glb")]);
    // @ts-expect-error
    model.check({ tolerance: "tight" });
  `,
  );
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022"];
  const tsc = spawnSync(process.execPath, [inProject("web/node_modules/typescript/bin/tsc"), ...flags, "user.ts"], {
    cwd: project,
    encoding: "utf8",
  });
  assert.deepEqual([tsc.stdout, tsc.status], ["", 0]);
});
