import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { BrepsmithError, bytes, command, cubes, node, open, project, sample, text } from "./support.mjs";

const cube = bytes(cubes(1));
const isFine = (model) => assert.equal(model.measure().products[0].volume, 1);

test("an unusable file gets the command's message", async () => {
  for (const content of ["", "hello", "PK\x03\x04", "v 0 0 0\nf 1 2 3\n"]) {
    writeFileSync(join(project, "bad.obj"), content);
    const error = await open(bytes(content), { name: "bad.obj" }).catch((own) => own);
    assert.ok(error instanceof BrepsmithError && error instanceof Error);
    assert.deepEqual([error.kind, `error: ${error.message}\n`], ["format", command("check", "bad.obj").stderr]);
  }
  isFine(await open(cube));
});

test("a wrong argument is named, and the model still works", async () => {
  const model = await open(cube);
  const cases = [
    [() => model.convert("png"), /model\.png: the name must end in \.glb/],
    [() => model.convert(), /format must be a string/],
    [() => model.convert("glb", { colour: true }), /"colour" is not an option/],
    [() => model.convert("glb", { tree: "yes" }), /tree must be true or false, not "yes"/],
    [() => model.convert("glb", true), /options must be an object/],
    [() => model.convert("stl", { unit: "yard" }), /not "yard"/],
    [() => model.split("stl", "room"), /not by "room"/],
    [() => model.scene({ guids: [] }), /guids is empty/],
    [() => model.scene({ resolution: { chord: 0 } }), /chord/],
    [() => model.check({ tolerance: NaN }), /tolerance cannot be NaN/],
    [() => model.check({ minSize: -1 }), /minSize must be a number of 0 or more/],
    [() => model.check({ ignore: "ugly" }), /ugly/],
    [() => model.checkTo("pdf"), /\.html or \.bcf/],
    [() => model.repair({ maxCrossings: 1.5 }), /maxCrossings must be a whole number/],
    [() => model.section("svg"), /height must be a finite number/],
  ];
  for (const [call, message] of cases) assert.throws(call, { name: "BrepsmithError", kind: "usage", message });
  isFine(model);
  await assert.rejects(open("house.ifc"), { kind: "usage", message: /must be a Uint8Array.*not String/ });
  await assert.rejects(open(cube, { maxtriangles: 1 }), { kind: "usage", message: /"maxtriangles"/ });
  await assert.rejects(open(cube, { maxTriangles: 1 }), { kind: "limit" });
});

test("a name is only text", async () => {
  for (const name of ['"</b>\n\\', "house/..", "\ud800", "", "Ünï.cödé"]) {
    const model = await open(cube, { name });
    assert.equal(model.check().file, name.toWellFormed());
    assert.equal(model.convert("stl").length, 684);
  }
});

test("a freed model says so, and others live on", async () => {
  const [freed, other] = await Promise.all([open(cube), open(cube)]);
  const stl = freed.convert("stl");
  freed.free();
  freed.free();
  assert.throws(() => freed.check(), { kind: "usage", message: /has been freed/ });
  assert.deepEqual(other.convert("stl"), stl);
  const next = await Promise.all([2, 3].map((count) => open(bytes(cubes(count)))));
  freed.free();
  assert.deepEqual(
    next.map((model) => model.check().items.length),
    [2, 3],
  );
});

test("what a progress listener throws comes after the call, and harms nothing", async () => {
  let listener = () => model.free();
  const model = await open(cube, { onProgress: () => listener() });
  assert.throws(() => model.check(), { kind: "usage", message: /from its own onProgress/ });
  listener = () => {};
  assert.equal(model.check().items.length, 1);
});

test("a file of 2 GiB is refused unread", async () => {
  await assert.rejects(open(new ArrayBuffer(2 ** 31), { name: "huge.ifc" }), {
    kind: "limit",
    message: /^huge\.ifc: it is too large/,
  });
});

test("running out of memory is a refusal, which costs only that model", () => {
  writeFileSync(join(project, "house.ifc"), sample("house.ifc"));
  const printed = node(
    `
    import { readFileSync } from "node:fs";
    import { open } from "brepsmith";
    const [lost, other] = [await open(readFileSync("house.ifc")), await open(readFileSync("house.ifc"))];
    const say = (error) => console.log(error.kind, error.message);
    await open(new Uint8Array(64 << 20)).catch(say);
    for (const options of [{ resolution: { angle: 1e-4 } }, {}]) await Promise.resolve().then(() => lost.convert("obj", options)).catch(say);
    console.log(other.convert("glb").length > 0);
  `,
    "--wasm-max-mem-pages=256",
  );
  assert.match(
    printed,
    /^(limit model: it is too large for WebAssembly's memory.*\n){2}usage model: it was lost.*\ntrue\n$/,
  );
});

test("freeing gives the memory back", () => {
  const printed = node(
    `
    import { open } from "brepsmith";
    const [file, models] = [Buffer.from("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;#1=IFCWALL();" + " ".repeat(32 << 20)), []];
    const inUse = async () => {
      for (let i = 0; i < 3; i++) await new Promise((resolve) => setImmediate(() => resolve(gc())));
      return process.memoryUsage().external;
    };
    const before = await inUse();
    for (let i = 0; i < 4; i++) models.push(await open(file));
    const open4 = await inUse();
    models.forEach((model) => model.free());
    console.log(JSON.stringify([open4 - before, await inUse() - before, models.length]));
  `,
    "--expose-gc",
  );
  const [whileOpen, afterwards] = JSON.parse(printed);
  assert.ok(whileOpen > 4 * (32 << 20) && afterwards < 32 << 20, printed);
});

test("the deepest nesting that is allowed fits the stack", async () => {
  const records = Array.from(
    { length: 490 },
    (_, i) => `#${9001 + i}=IFCBOOLEANRESULT(.DIFFERENCE.,#${9000 + i},#8999);`,
  );
  const solids =
    "#8997=IFCCARTESIANPOINT((5.,0.,0.));#8998=IFCAXIS2PLACEMENT3D(#8997,$,$);#8999=IFCBLOCK(#8998,1.,1.,1.);#9000=IFCBLOCK(#7,1.,1.,1.);";
  const ifc = text(sample("broken.ifc"))
    .replace(/(IFCSHAPEREPRESENTATION\([^(]*)\(#\d+\)/, "$1(#9490)")
    .replace(/ENDSEC;\s*END/, `${solids}${records.join("")}$&`);
  assert.equal((await open(bytes(ifc), { maxDepth: 500 })).measure().products[0].volume, 1);
});

test("WebAssembly that cannot be loaded can be loaded from elsewhere", () => {
  const printed = node(`
    import { readFileSync } from "node:fs";
    import { init, open } from "brepsmith";
    await init(new URL("missing.wasm", import.meta.url)).catch((error) => console.log(error.kind));
    await init(readFileSync(new URL(import.meta.resolve("brepsmith/brepsmith.wasm"))));
    console.log((await open(Buffer.from(${JSON.stringify(cubes(1))}))).format);
  `);
  assert.equal(printed, "load\nobj\n");
});
