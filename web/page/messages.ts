// What the page and its worker say to each other. The worker answers a job with any number of events, and then `done`.

import type { Diagnostic, RepairOptions, RepairReport } from "../js/index.js";
import type { Picture } from "./picture.js";

export type Job =
  | { job: "open"; file: File; companions: File[] }
  | { job: "repair"; options: RepairOptions }
  | { job: "save"; what: "mended" | "glb" | "report" };

export type WorkerEvent =
  | { event: "progress"; task: string; done: number; total: number }
  | { event: "checked"; html: string }
  | { event: "drawn"; picture: Picture }
  | { event: "repaired"; report: RepairReport; errorsLeft: number }
  | { event: "notes"; diagnostics: Diagnostic[] }
  | { event: "file"; name: string; content: Blob }
  | { event: "done"; failure?: string };
