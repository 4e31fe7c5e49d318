// The page: takes a file, gives its worker jobs, and shows what comes back. Text from a file only ever becomes text nodes.

import type { Diagnostic, RepairReport } from "../js/index.js";
import type { Job, WorkerEvent } from "./messages.js";
import { ModelView } from "./model-view.js";
import { abridged, byId, element, plural, showReport } from "./report.js";

/** What a model may name, but is no model itself. */
const COMPANION = /\.(bin|mtl|png|jpe?g|webp|bmp|gif)$/i;

const input = (id: string): HTMLInputElement => byId(id) as HTMLInputElement;
const [modelView, blankTitle, blankHeading] = [new ModelView(), document.title, byId("title").textContent];
const progress = byId("progress") as HTMLProgressElement;
/** By their text, since several tasks may say the same. */
const notes = new Map<string, Diagnostic>();
let worker: Worker | undefined;
/** What to say when the worker is idle. */
let outcome = "";

function setBusy(isBusy: boolean): void {
  progress.hidden = !isBusy;
  // A button that is truly disabled would lose the keyboard's focus.
  for (const button of byId("with-model").querySelectorAll("button"))
    button.setAttribute("aria-disabled", String(isBusy));
}

function start(job: Job): void {
  byId("failure").textContent = "";
  setBusy(true);
  worker?.postMessage(job);
}

function openFiles(files: File[]): void {
  const models = files.filter(({ name }) => !COMPANION.test(name));
  const file = models[0] ?? files[0];
  if (!file) return;
  // This also ends a job that is under way, and gives back all its memory.
  worker?.terminate();
  const own = (worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" }));
  own.onmessage = ({ data }: MessageEvent<WorkerEvent>) => own === worker && handle(data);
  own.onerror = (error) =>
    handle({ event: "done", failure: `The page's worker stopped: ${error.message ?? "it could not be loaded"}` });

  [document.title, byId("title").textContent, byId("verdict").textContent] = [blankTitle, blankHeading, ""];
  for (const id of ["work", "with-model", "save-mended"]) byId(id).hidden = true;
  byId("welcome").hidden = false;
  notes.clear();
  addNotes([]);
  outcome =
    models.length > 1 ? "One model is opened at a time. The other files are read only if it names them." : "Checked.";
  start({ job: "open", file, companions: files.filter((other) => other !== file) });
}

function addNotes(diagnostics: Diagnostic[]): void {
  for (const note of diagnostics) {
    const { product, message } = note;
    notes.set(
      product ? `${[product.type, product.guid, product.name].filter(Boolean).join(" ")}: ${message}` : message,
      note,
    );
  }
  const errors = [...notes.values()].filter(({ severity }) => severity === "error").length;
  const [summary, list] = byId("notes").children;
  byId("notes").hidden = !notes.size;
  summary.className = errors ? "error" : "warning";
  summary.textContent = `${plural(errors, "error")} and ${plural(notes.size - errors, "warning")} in reading, meshing or writing`;
  const worstFirst = [...notes].sort(([, a], [, b]) => a.severity.localeCompare(b.severity));
  list.replaceChildren(...abridged(worstFirst, ([text, { severity }]) => element("li", severity, text)));
}

function describe({ items }: RepairReport, errorsLeft: number): string {
  const changed = items.filter((item) => item.changed).length;
  const done = changed
    ? `${plural(changed, "item")} changed`
    : items.length
      ? "Nothing could be mended"
      : "Nothing to mend";
  return `${done}. ${errorsLeft ? `The file still has ${plural(errorsLeft, "error")}, listed below.` : "The file has no faulty item now."}`;
}

function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // No event tells when the browser has taken it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function handle(message: WorkerEvent): void {
  switch (message.event) {
    case "progress":
      // A screen reader would say it again at each change.
      if (byId("status").textContent !== `${message.task}…`) byId("status").textContent = `${message.task}…`;
      if (message.total) progress.value = message.done / message.total;
      else progress.removeAttribute("value");
      break;
    case "checked":
      byId("welcome").hidden = true;
      byId("work").hidden = byId("with-model").hidden = false;
      // The address holds the number of a finding of the last report.
      history.replaceState(null, "", "#");
      modelView.show();
      // A parsed document runs no script. Only its data is read.
      showReport(new DOMParser().parseFromString(message.html, "text/html"), (finding) => modelView.mark(finding));
      break;
    case "drawn":
      modelView.show(message.picture);
      break;
    case "repaired":
      outcome = describe(message.report, message.errorsLeft);
      byId("save-mended").hidden = false;
      if (document.activeElement === byId("repair")) byId("save-mended").focus();
      break;
    case "notes":
      addNotes(message.diagnostics);
      break;
    case "file":
      download(message.name, message.content);
      break;
    case "done":
      setBusy(false);
      byId("status").textContent = message.failure ? "" : outcome;
      byId("failure").textContent = message.failure ?? "";
  }
}

function connectControls(): void {
  const whenIdle = (id: string, action: () => void): void => {
    byId(id).onclick = () => progress.hidden && action();
  };
  whenIdle("repair", () => {
    const [closeSheets, sew, promote] = ["close-sheets", "sew", "promote"].map((id) => input(id).checked);
    byId("repair-options").removeAttribute("open");
    notes.clear();
    start({ job: "repair", options: { closeSheets, sew, promote } });
  });
  for (const what of ["mended", "glb", "report"] as const) whenIdle(`save-${what}`, () => start({ job: "save", what }));

  byId("open").onclick = () => input("chooser").click();
  input("chooser").onchange = () => {
    openFiles([...(input("chooser").files ?? [])]);
    // Or the same file could not be chosen again.
    input("chooser").value = "";
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") openFiles([...event.dataTransfer.files]);
    });
  }
}

connectControls();
byId("actions").hidden = false;
byId("not-started").hidden = true;
