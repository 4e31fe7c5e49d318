// Does the page's work, for one file. The page starts a new worker for the next.

import {
  type CheckReport,
  type Data,
  type Model,
  open,
  type OpenOptions,
  type Output,
  type RepairOptions,
} from "../js/index.js";
import type { Job, WorkerEvent } from "./messages.js";
import { pictureOf } from "./picture.js";

/** The least time between two reports of progress, in milliseconds. */
const PROGRESS_PAUSE = 50;

let original: { file: File; companions: Map<string, Data> };
/** What the page shows: the file as it was dropped, or as it was last mended. */
let shown: { model: Model; report: Output<CheckReport> };
let mended: Output<unknown>;
let [task, lastProgress] = ["", 0];

const send = (event: WorkerEvent, transfer: Transferable[] = []): void => postMessage(event, { transfer });

function begin(name: string): void {
  task = name;
  send({ event: "progress", task, done: 0, total: 0 });
}

function onProgress(done: number, total: number): void {
  if (performance.now() - lastProgress < PROGRESS_PAUSE) return;
  lastProgress = performance.now();
  send({ event: "progress", task, done, total });
}

function read(data: Data, options: OpenOptions): Promise<Model> {
  begin("Reading");
  return open(data, { ...options, onProgress });
}

function check(model: Model): void {
  begin("Checking");
  const report = model.checkTo("html");
  shown?.model.free();
  shown = { model, report };
  send({ event: "checked", html: new TextDecoder().decode(report) });
}

function draw(): void {
  begin("Meshing");
  const scene = shown.model.scene({ edges: true, typeColours: shown.model.isIfc });
  const picture = pictureOf(scene);
  const { points, triangles, edges, faces, colours } = picture;
  send({ event: "notes", diagnostics: scene.diagnostics });
  send(
    { event: "drawn", picture },
    [points, triangles, edges, faces, colours].map((array) => array.buffer),
  );
}

/** Each repair starts from the dropped file. Its result is read anew, so that the page shows what is downloaded. */
async function repair(options: RepairOptions): Promise<void> {
  const { file, companions } = original;
  const model = await read(file, { companions });
  begin("Repairing");
  const output = model.repairTo(`${file.name.replace(/\.[^.]*$/, "")}-mended.${model.format}`, options);
  model.free();
  send({ event: "notes", diagnostics: output.report.diagnostics });
  check(await read(output, { name: output.name, companions: new Map([...companions, ...output.companions]) }));
  mended = output;
  const findings = shown.report.report.items.flatMap((item) => item.findings);
  send({
    event: "repaired",
    report: output.report,
    errorsLeft: findings.filter(({ severity }) => severity === "error").length,
  });
  draw();
}

function glb(): Output<unknown> {
  begin("Writing GLB");
  const output = shown.model.convert("glb");
  send({ event: "notes", diagnostics: output.report.diagnostics });
  return output;
}

function save(output: Output<unknown>): void {
  for (const [name, bytes] of [[output.name, output] as const, ...output.companions]) {
    send({ event: "file", name, content: new Blob([bytes], { type: "application/octet-stream" }) });
  }
}

async function run(job: Job): Promise<void> {
  if (job.job === "open") {
    original = { file: job.file, companions: new Map(job.companions.map((file) => [file.name, file])) };
    check(await read(original.file, { companions: original.companions }));
    draw();
  } else if (job.job === "repair") {
    await repair(job.options);
  } else {
    save(job.what === "glb" ? glb() : job.what === "report" ? shown.report : mended);
  }
}

addEventListener("message", ({ data }: MessageEvent<Job>) => {
  run(data).then(
    () => send({ event: "done" }),
    (error: unknown) => send({ event: "done", failure: error instanceof Error ? error.message : String(error) }),
  );
});
