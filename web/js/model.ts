// A model, and the calls on it. `src/calls.rs` hands each to the library.

import { Channel, MOST_BYTES, tooLarge, wellFormed } from "./channel.js";
import { BrepsmithError } from "./error.js";
import type {
  CheckOptions,
  ConvertOptions,
  Data,
  Format,
  MeshOptions,
  ModelFormat,
  OpenOptions,
  RepairOptions,
  SceneOptions,
} from "./options.js";
import type { CheckReport, Diagnostic, MeasureReport, RepairReport, SectionReport, WriteReport } from "./reports.js";
import { type Layout, type Scene, sceneOf } from "./scene.js";

/** The bytes of a file, with what there is to say of them. */
export interface Output<Report> extends Uint8Array<ArrayBuffer> {
  readonly name: string;
  readonly report: Report;
  /** The files that it names, and that belong beside it: the materials of an OBJ file. */
  readonly companions: Map<string, Uint8Array<ArrayBuffer>>;
}

export interface SplitOutput {
  files: Map<string, Uint8Array<ArrayBuffer>>;
  report: WriteReport;
}

/**
 * An IFC, STEP or mesh file in memory. Each call runs to its end on the caller's thread, so a page should make them in
 * a worker.
 */
export interface Model {
  /** What messages and reports call it. */
  readonly name: string;
  /** The extension that keeps its format, such as "ifc" or "stl". ifcXML is saved as IFC. */
  readonly format: string;
  /** Whether it was read from IFC or ifcXML. */
  readonly isIfc: boolean;
  /** Whether it was read from STEP. */
  readonly isStep: boolean;
  /** What is wrong with the file as a whole, such as a truncation. Reports repeat these. */
  readonly diagnostics: Diagnostic[];

  /** The topology and findings of every item, as it is written. */
  check(options?: CheckOptions): CheckReport;
  /** Checks it, and writes the findings as a web page that shows each in 3D, or as BCF 2.1. */
  checkTo(format: Format<"html" | "bcf">, options?: CheckOptions): Output<CheckReport>;
  /** Mends every item that has an error, in memory. What cannot be improved stays as it is. */
  repair(options?: RepairOptions): RepairReport;
  /** Repairs and saves it, and checks what was saved, since a mesh format can break what was valid in memory. */
  repairTo(format?: ModelFormat, options?: RepairOptions): Output<RepairReport>;
  /** The model as it now is, by default in its own format. IFC keeps every byte that no repair changed. */
  save(format?: ModelFormat): Output<WriteReport>;
  /** The products' geometry in another format. A product that fails is named in the report's `diagnostics`. */
  convert(format: ModelFormat, options?: ConvertOptions): Output<WriteReport>;
  /** As `convert`, with a mesh file for each storey or product. */
  split(format: ModelFormat, by: "storey" | "product", options?: ConvertOptions): SplitOutput;
  /** Each product's triangles, transforms and colours, for a renderer. */
  scene(options?: SceneOptions): Scene;
  /** Draws the horizontal section at the height `z`. */
  section(format: Format<"svg" | "dxf">, z: number, options?: MeshOptions): Output<SectionReport>;
  /** Each product's volume, area and box, and whether it is watertight. */
  measure(options?: MeshOptions): MeasureReport;
  /** Leaves its memory to the garbage collector, even if it is still referred to. What it returned stays valid. */
  free(): void;
}

/**
 * Reads IFC, ifcXML, ifcZIP, STEP, STL, OBJ, PLY, OFF, 3MF, GLB or glTF. The content decides which, not the name. Only
 * a file that is unusable as a whole is an error: damage to a part shows in the `diagnostics` of reports.
 */
export async function open(data: Data, options?: OpenOptions): Promise<Model> {
  if (typeof (options ?? {}) !== "object") throw misuse("options must be an object", options);
  const { name: given, companions, onProgress, ...reading } = options ?? {};
  const name = given ?? (data as File | undefined)?.name ?? "model";
  if (typeof name !== "string") throw misuse("name must be a string", name);
  if (onProgress && typeof onProgress !== "function") throw misuse("onProgress must be a function", onProgress);

  const others: [string, Data][] = companions instanceof Map ? [...companions] : Object.entries(companions ?? {});
  const files = await Promise.all([bytesOf(name, data), ...others.map(([path, content]) => bytesOf(path, content))]);
  const channel = await Channel.create(name, onProgress);
  const request = { name, companions: others.map(([path]) => path), options: reading };
  return new OpenModel(name, channel, channel.call<Facts>(request, files).report);
}

function misuse(rule: string, value: unknown): BrepsmithError {
  return new BrepsmithError("usage", `${rule}, not ${typeOf(value)}`);
}

/** Unlike `instanceof`, this knows what another frame or a test runner made. */
const typeOf = (value: unknown): string => Object.prototype.toString.call(value).slice("[object ".length, -1);

async function bytesOf(name: string, data: Data): Promise<Uint8Array> {
  const isBlob = ["Blob", "File"].includes(typeOf(data));
  if (!isBlob && !ArrayBuffer.isView(data) && !typeOf(data).endsWith("ArrayBuffer")) {
    throw misuse(`${name}: its content must be a Uint8Array, an ArrayBuffer or a Blob`, data);
  }
  if ((isBlob ? (data as Blob).size : (data as ArrayBuffer).byteLength) > MOST_BYTES) throw tooLarge(name);
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  return new Uint8Array(isBlob ? await (data as Blob).arrayBuffer() : (data as ArrayBuffer));
}

type Facts = Pick<Model, "format" | "isIfc" | "isStep">;

class OpenModel implements Model {
  readonly name: string;
  readonly format: string;
  readonly isIfc: boolean;
  readonly isStep: boolean;
  readonly #channel: Channel;

  constructor(name: string, channel: Channel, facts: Facts) {
    this.name = name;
    this.#channel = channel;
    ({ format: this.format, isIfc: this.isIfc, isStep: this.isStep } = facts);
  }

  get diagnostics(): Diagnostic[] {
    return this.#channel.call<Diagnostic[]>({ call: "diagnostics" }).report;
  }

  check(options?: CheckOptions): CheckReport {
    return this.#channel.call<CheckReport>({ call: "check", options }).report;
  }

  checkTo(format: string, options?: CheckOptions): Output<CheckReport> {
    return this.#output(format, { call: "checkTo", options });
  }

  repair(options?: RepairOptions): RepairReport {
    return this.#channel.call<RepairReport>({ call: "repair", options }).report;
  }

  repairTo(format = this.format, options?: RepairOptions): Output<RepairReport> {
    return this.#output(format, { call: "repairTo", options });
  }

  save(format = this.format): Output<WriteReport> {
    return this.#output(format, { call: "save" });
  }

  convert(format: string, options?: ConvertOptions): Output<WriteReport> {
    return this.#output(format, { call: "convert", options });
  }

  split(format: string, by: string, options?: ConvertOptions): SplitOutput {
    return this.#channel.call({ call: "convert", name: this.#fileName(format), by: String(by), options });
  }

  scene(options?: SceneOptions): Scene {
    const { report, files } = this.#channel.call<Layout>({ call: "scene", name: "arrays", options });
    return sceneOf(report, files.get("arrays")!.buffer);
  }

  section(format: string, z: number, options?: MeshOptions): Output<SectionReport> {
    return this.#output(format, { call: "section", z, options });
  }

  measure(options?: MeshOptions): MeasureReport {
    return this.#channel.call<MeasureReport>({ call: "measure", options }).report;
  }

  free(): void {
    this.#channel.close();
  }

  /** A bare extension goes after the model's own name. */
  #fileName(format: string): string {
    if (typeof format !== "string") throw misuse('the format must be a string such as "glb"', format);
    if (format.lastIndexOf(".") > 0) return format;
    const stem = this.name.replace(/^.*[/\\]/s, "").replace(/\.[^.]*$/, "") || "model";
    return `${stem}.${format.replace(".", "")}`;
  }

  #output<Report>(format: string, request: object): Output<Report> {
    const name = wellFormed(this.#fileName(format));
    const { report, files } = this.#channel.call<Report>({ ...request, name });
    const bytes = files.get(name)!;
    files.delete(name);
    // They are not enumerable, so that it still equals the same plain bytes.
    const properties = { name: { value: name }, report: { value: report }, companions: { value: files } };
    return Object.defineProperties(bytes, properties) as Output<Report>;
  }
}
