// One instance of the WebAssembly, and the calls into it. `src/host.rs` is the other side.
//
// Each model has an instance of its own. WebAssembly's memory never shrinks, so only dropping an instance gives it
// back; and a trap leaves that memory in no known state, which must not harm other models.

import { BrepsmithError, type ErrorKind } from "./error.js";
import { loaded } from "./load.js";
import type { ProgressListener } from "./options.js";

export type Bytes = Uint8Array<ArrayBuffer>;

export interface Reply<Report> {
  report: Report;
  files: Map<string, Bytes>;
}

/** Rust allocates no more at once in an address space of 32 bits. */
export const MOST_BYTES = 2 ** 31 - 1;

export function tooLarge(name: string, cause?: unknown): BrepsmithError {
  const advice = "the command and the Python package have no such limit";
  const message = `${name}: it is too large for WebAssembly's memory, which is 4 GiB at most; ${advice}`;
  return new BrepsmithError("limit", message, { cause });
}

interface Exports {
  memory: WebAssembly.Memory;
  brepsmith_call(partCount: number): number;
}

/** The call that is under way. */
interface Exchange {
  given: Uint8Array[];
  answered: Bytes[];
  /** What the progress listener threw. It must not pass through the WebAssembly. */
  thrown?: { error: unknown };
}

const decode = (bytes?: Bytes): string => new TextDecoder().decode(bytes);

/** A value as JSON can carry it. It would turn some into others without a word. */
function plainValue(name: string, value: unknown): unknown {
  if (value instanceof Set) return [...value];
  // Rust's strings cannot hold half of a surrogate pair.
  if (typeof value === "string") return value.replace(/\p{Surrogate}/gu, "\ufffd");
  if ((typeof value === "number" && !Number.isFinite(value)) || ["bigint", "function", "symbol"].includes(typeof value)) {
    throw new BrepsmithError("usage", `${name} cannot be ${typeof value === "number" ? value : `a ${typeof value}`}`);
  }
  return value;
}

export class Instance {
  readonly #name: string;
  readonly #onProgress: ProgressListener | undefined;
  #exports: Exports | undefined;
  #exchange: Exchange | undefined;
  #whyGone = "it has been freed";

  private constructor(name: string, onProgress?: ProgressListener) {
    this.#name = name;
    this.#onProgress = onProgress;
  }

  /** `name` is that of its model, for messages. */
  static async create(name: string, onProgress?: ProgressListener): Promise<Instance> {
    const [module, instance] = [await loaded(), new Instance(name, onProgress)];
    try {
      const { exports } = await WebAssembly.instantiate(module, { host: instance.#imports() });
      instance.#exports = exports as unknown as Exports;
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw new BrepsmithError("load", `cannot start brepsmith.wasm: ${String(cause)}`, { cause });
      throw new BrepsmithError("limit", `${name}: there is no memory for another model; free some that are open`, { cause });
    }
    return instance;
  }

  call<Report>(request: object, files: Uint8Array[] = []): Reply<Report> {
    const exports = this.#idle();
    const given = [new TextEncoder().encode(JSON.stringify(request, plainValue)), ...files];
    const exchange: Exchange = (this.#exchange = { given, answered: [] });
    let succeeded: number;
    try {
      succeeded = exports.brepsmith_call(given.length);
    } catch (cause) {
      throw this.#abandon(cause, exchange);
    } finally {
      this.#exchange = undefined;
    }
    if (exchange.thrown) throw exchange.thrown.error;

    const [first, ...rest] = exchange.answered;
    if (!succeeded) {
      const { kind, message }: { kind: ErrorKind; message: string } = JSON.parse(decode(first));
      throw new BrepsmithError(kind, message);
    }
    const reply: Reply<Report> = { report: JSON.parse(decode(first)), files: new Map() };
    for (let index = 0; index < rest.length; index += 2) reply.files.set(decode(rest[index]), rest[index + 1]);
    return reply;
  }

  free(): void {
    if (this.#exports) this.#idle();
    this.#exports = undefined;
  }

  #idle(): Exports {
    if (!this.#exports) throw new BrepsmithError("usage", `${this.#name}: ${this.#whyGone}; open it again`);
    if (this.#exchange) throw new BrepsmithError("usage", `${this.#name}: it cannot be used from its own onProgress`);
    return this.#exports;
  }

  #imports(): WebAssembly.ModuleImports {
    // Addresses beyond 2 GiB arrive as negative numbers.
    const memory = (at: number, length?: number): Bytes => new Uint8Array(this.#exports!.memory.buffer, at >>> 0, length);
    return {
      part_length: (index: number): number => this.#exchange!.given[index].length,
      read_part: (index: number, to: number): void => memory(to).set(this.#exchange!.given[index]),
      write_part: (from: number, length: number): void => void this.#exchange!.answered.push(memory(from, length).slice()),
      progress: (done: number, total: number): void => {
        try {
          this.#onProgress?.(done, total);
        } catch (error) {
          this.#exchange!.thrown ??= { error };
        }
      },
    };
  }

  /** Drops the instance after a trap, and says what happened. */
  #abandon(cause: unknown, { answered }: Exchange): BrepsmithError {
    this.#exports = undefined;
    this.#whyGone = "it was lost in an earlier error";
    // A panic sends its message before it traps, and a failed allocation sends none.
    const panic = cause instanceof WebAssembly.RuntimeError ? decode(answered[0]) : "";
    const said = panic || String(cause);
    if (/stack|recursion/i.test(said)) {
      return new BrepsmithError("limit", `${this.#name}: it nests too deeply for this thread's stack; lower maxDepth`, { cause });
    }
    if (panic ? panic.includes("capacity overflow") : cause instanceof RangeError || /unreachable/i.test(said)) {
      return tooLarge(this.#name, cause);
    }
    return new BrepsmithError("internal", `${this.#name}: brepsmith failed on it: ${said}`, { cause });
  }
}
