// A model's way to its instance: requests as JSON, replies as objects, and each kind of failure as an error.

import { BrepsmithError, type ErrorKind } from "./error.js";
import { type Bytes, Instance } from "./instance.js";
import type { ProgressListener } from "./options.js";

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

const decode = (bytes?: Bytes): string => new TextDecoder().decode(bytes);

/** Rust's strings cannot hold half of a surrogate pair. */
export const wellFormed = (text: string): string => text.replace(/\p{Surrogate}/gu, "\ufffd");

/** A value as JSON can carry it. It would turn some into others without a word. */
function plainValue(name: string, value: unknown): unknown {
  if (value instanceof Set) return [...value];
  if (typeof value === "string") return wellFormed(value);
  if (typeof value === "number" ? !Number.isFinite(value) : ["bigint", "function", "symbol"].includes(typeof value)) {
    throw new BrepsmithError("usage", `${name} cannot be ${typeof value === "number" ? value : `a ${typeof value}`}`);
  }
  return value;
}

/** What a trap means. A panic sends its message before it traps, and a failed allocation sends none. */
function explained(name: string, cause: unknown, answered: Bytes[]): BrepsmithError {
  const panic = cause instanceof WebAssembly.RuntimeError ? decode(answered[0]) : "";
  if (!panic && /stack|recursion/i.test(String(cause))) {
    return new BrepsmithError("limit", `${name}: it nests too deeply for this thread's stack; lower maxDepth`, {
      cause,
    });
  }
  if (panic ? panic.includes("capacity overflow") : cause instanceof RangeError || /unreachable/i.test(String(cause))) {
    return tooLarge(name, cause);
  }
  return new BrepsmithError("internal", `${name}: brepsmith failed on it: ${panic || String(cause)}`, { cause });
}

export class Channel {
  readonly #name: string;
  readonly #listener: ProgressListener | undefined;
  /** Or why there is none. */
  #instance: Instance | string;

  private constructor(name: string, listener: ProgressListener | undefined, instance: Instance) {
    this.#name = name;
    this.#listener = listener;
    this.#instance = instance;
  }

  /** `name` is that of its model, for messages. */
  static async create(name: string, listener?: ProgressListener): Promise<Channel> {
    const instance = await Instance.empty().catch((cause: unknown) => {
      if (cause instanceof BrepsmithError) throw cause;
      throw cause instanceof RangeError
        ? new BrepsmithError("limit", `${name}: there is no memory for another model; free some that are open`, {
            cause,
          })
        : new BrepsmithError("load", `cannot start brepsmith.wasm: ${String(cause)}`, { cause });
    });
    return new Channel(name, listener, instance);
  }

  call<Report>(request: object, files: Uint8Array[] = []): Reply<Report> {
    const [instance, answered, thrown] = [this.#idle(), [] as Bytes[], [] as unknown[]];
    const given = [new TextEncoder().encode(JSON.stringify(request, plainValue)), ...files];
    const onProgress = (done: number, total: number): void => {
      try {
        if (!thrown.length) this.#listener?.(done, total);
      } catch (error) {
        thrown.push(error);
      }
    };
    let succeeded: boolean;
    try {
      succeeded = instance.run({ given, onProgress, answered });
    } catch (cause) {
      this.#instance = "it was lost in an earlier error";
      throw explained(this.#name, cause, answered);
    }
    if (thrown.length) throw thrown[0];

    const [first, ...rest] = answered;
    if (!succeeded) {
      const { kind, message }: { kind: ErrorKind; message: string } = JSON.parse(decode(first));
      throw new BrepsmithError(kind, message);
    }
    const reply: Reply<Report> = { report: JSON.parse(decode(first)), files: new Map() };
    for (let index = 0; index < rest.length; index += 2) reply.files.set(decode(rest[index]), rest[index + 1]);
    return reply;
  }

  close(): void {
    if (typeof this.#instance === "string") return;
    this.#idle().release();
    this.#instance = "it has been freed";
  }

  #idle(): Instance {
    if (typeof this.#instance === "string")
      throw new BrepsmithError("usage", `${this.#name}: ${this.#instance}; open it again`);
    if (this.#instance.isBusy)
      throw new BrepsmithError("usage", `${this.#name}: it cannot be used from its own onProgress`);
    return this.#instance;
  }
}
