import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { bytes, command, cubes, differences, open, project, sample, text } from "./support.mjs";

const SAMPLES = ["house.ifc", "broken.ifc", "road.ifc", "shed.ifcxml"];
for (const name of SAMPLES) writeFileSync(join(project, name), sample(name));
const opened = (name, options) => open(sample(name), { name, ...options });
const written = (name) => new Uint8Array(readFileSync(join(project, name)));
const json = (...words) => JSON.parse(command(...words, "--json").stdout);
const rules = (report) => new Set(report.items.flatMap((item) => item.findings.map(({ rule }) => rule)));
const volume = (model) => model.measure().products.reduce((sum, product) => sum + product.volume, 0);

test("reports are those of the command", async () => {
  for (const name of SAMPLES) {
    const model = await opened(name);
    assert.deepEqual(differences(model.check(), json("check", name)), []);
    assert.deepEqual(differences(model.measure(), json("measure", name)), []);
    assert.deepEqual(differences(model.repairTo().report, json("repair", name, "mended.ifc")), []);
  }
});

test("files are those of the command, byte for byte", async () => {
  const model = await opened("broken.ifc");
  for (const format of ["glb", "obj", "stl", "ply", "off", "3mf", "step", "ifc", "ifczip"]) {
    command("convert", "broken.ifc", `out.${format}`);
    assert.deepEqual(model.convert(`out.${format}`), written(`out.${format}`), format);
  }
  for (const format of ["svg", "dxf"]) {
    command("section", "broken.ifc", `out.${format}`, "--z", "0.5");
    assert.deepEqual(model.section(format, 0.5), written(`out.${format}`), format);
  }
  command("check", "broken.ifc", "--html", "out.html", "--bcf", "out.bcf");
  for (const format of ["html", "bcf"]) assert.deepEqual(model.checkTo(format), written(`out.${format}`), format);
  command("repair", "broken.ifc", "out.ifc");
  assert.deepEqual(model.repairTo(), written("out.ifc"));
});

test("each option does what its flag does", async () => {
  const [ifc, mesh] = [await opened("broken.ifc"), await open(bytes(cubes(2)), { name: "cubes.obj" })];
  writeFileSync(join(project, "cubes.obj"), cubes(2));
  const [{ id, guid, type }] = ifc.measure().products;
  const cases = [
    [ifc, "glb", { tree: true }, "--tree"],
    [ifc, "glb", { edges: true }, "--edges"],
    [ifc, "glb", { merge: true }, "--merge"],
    [ifc, "glb", { compress: true }, "--compress"],
    [ifc, "glb", { centre: true }, "--centre"],
    [ifc, "glb", { typeColours: true }, "--type-colours"],
    [ifc, "glb", { types: type }, `--type ${type}`],
    [ifc, "glb", { excludeTypes: [type] }, `--exclude-type ${type}`],
    [ifc, "glb", { guids: new Set([guid]) }, `--guid ${guid}`],
    [ifc, "stl", { ascii: true, unit: "mm" }, "--ascii --output-unit mm"],
    [mesh, "ifc", { schema: "IFC2X3", ifcUnit: "mm" }, "--schema IFC2X3 --ifc-unit mm"],
    [mesh, "ifc", { name: "Part", productType: "IfcWall" }, "--name Part --product-type IfcWall"],
  ];
  for (const [model, format, options, flags] of cases) {
    command("convert", model.name, `out.${format}`, ...flags.split(" "));
    assert.deepEqual(model.convert(`out.${format}`, options), written(`out.${format}`), flags);
    assert.notDeepEqual(model.convert(`out.${format}`), written(`out.${format}`), flags);
  }
  const house = await opened("house.ifc");
  const triangles = (options) => house.convert("glb", options).report.triangles;
  assert.ok(triangles({ resolution: { chord: 1e-4, angle: 0.05 } }) > triangles());
  assert.ok(triangles({ includeHidden: true }) > triangles());
  assert.ok(triangles({ ignoreOpenings: true }) < triangles());
  assert.ok(triangles({ simplify: 0.05 }) < triangles());
  const records =
    "#901=IFCPROPERTYSINGLEVALUE('Mark',$,IFCLABEL('B7'),$);#902=IFCPROPERTYSET('0',$,'Own',$,(#901));" +
    `#903=IFCRELDEFINESBYPROPERTIES('1',$,$,$,(#${id}),#902);`;
  const marked = await open(bytes(text(sample("broken.ifc")).replace(/ENDSEC;\s*END/, `${records}$&`)));
  assert.match(text(marked.convert("gltf", { properties: true })), /"Own":\{"Mark":"B7"\}/);
  assert.match(house.convert("glb", { mapConversion: true }).report.diagnostics[0].message, /no IfcMapConversion/);
  assert.deepEqual(rules(ifc.check({ only: "boundary-edge" })), new Set(["boundary-edge"]));
  assert.ok(!rules(ifc.check({ ignore: ["boundary-edge"] })).has("boundary-edge"));
  assert.ok(Math.abs(volume(await open(bytes(cubes(2)), { unit: "cm" })) - 2e-6) < 1e-18);
});

test("it reads what it writes, by content alone, and saves it in the same format", async () => {
  const source = await open(bytes(cubes(3)));
  for (const format of ["glb", "gltf", "obj", "stl", "ply", "off", "3mf", "step", "ifc", "ifczip"]) {
    const model = await open(source.convert(format));
    assert.deepEqual([model.format, model.isIfc, model.isStep], [format, format.startsWith("ifc"), format === "step"]);
    assert.equal(model.save().name, `model.${format}`);
    assert.ok(Math.abs(volume(await open(model.save())) - 3) < 1e-9, format);
  }
});

test("it takes any kind of bytes", async () => {
  const content = bytes(cubes(1));
  const inside = bytes(`junk${cubes(1)}junk`).subarray(4, -4);
  for (const data of [
    content.buffer,
    inside,
    new DataView(content.buffer),
    Buffer.from(content),
    new Blob([content]),
  ]) {
    assert.equal(volume(await open(data)), 1);
  }
  assert.equal((await open(new File([content], "cube.obj"))).convert("stl").name, "cube.stl");
});

test("a repair changes the model, and what is saved passes the check", async () => {
  const model = await opened("broken.ifc");
  assert.deepEqual(model.save(), new Uint8Array(sample("broken.ifc")));
  assert.ok(model.repair().items.every((item) => item.changed && !item.remaining.length));
  assert.deepEqual(rules((await open(model.save())).check()), new Set());
});

test("the repair of a mesh reports on the bytes that it made", async () => {
  const sheet = bytes("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  assert.deepEqual(rules((await open(sheet)).repairTo("stl").report.written), new Set(["boundary-edge"]));
  assert.deepEqual((await open(bytes(cubes(1, false)))).repairTo("stl").report.written.items, []);
});

test("the materials of an OBJ file go out and come in as its companions", async () => {
  const obj = (await opened("house.ifc")).convert("obj", { typeColours: true });
  assert.deepEqual([...obj.companions.keys()], ["house.mtl"]);
  const colours = (model) => new Set(model.scene().products.map(({ meshes }) => String(meshes[0].color))).size;
  assert.equal(colours(await open(obj)), 1);
  assert.ok(colours(await open(obj, { companions: obj.companions })) > 1);
});

test("a glTF file finds its buffer among its companions", async () => {
  command("convert", "house.ifc", "two.gltf");
  await assert.rejects(open(written("two.gltf")), { kind: "format", message: /"two\.bin" is not a file/ });
  const model = await open(written("two.gltf"), { companions: { "two.bin": new Blob([written("two.bin")]) } });
  assert.ok(model.measure().products.length > 5);
});

test("a split has a file for each product", async () => {
  const { files, report } = (await open(bytes(cubes(3)))).split("part.stl", "product");
  assert.equal(report.products, 3);
  assert.deepEqual(
    [...files].map(([name, own]) => [/^part-.{22}\.stl$/.test(name), own.length]),
    Array(3).fill([true, 684]),
  );
});

test("what is left out is named", async () => {
  const model = await open(sample("house.ifc").subarray(0, 9000));
  assert.match(model.diagnostics[0].message, /truncated/);
  for (const report of [model.convert("glb").report, model.section("svg", 1).report, model.scene(), model.measure()]) {
    assert.deepEqual(report.diagnostics[0], model.diagnostics[0]);
  }
});

test("progress counts up to its total", async () => {
  const heard = [];
  (await open(bytes(cubes(3)), { onProgress: (...counts) => heard.push(counts) })).check();
  assert.deepEqual(heard, [
    [0, 3],
    [1, 3],
    [2, 3],
    [3, 3],
  ]);
});
