// One instance of the WebAssembly, and the calls into it. `src/host.rs` is the other side.
//
// Each open model has an instance to itself. WebAssembly's memory never shrinks, so only dropping an instance gives it
// back; and a trap leaves that memory in no known state, which must not harm other models.

import { loaded } from "./load.js";
import type { ProgressListener } from "./options.js";

export type Bytes = Uint8Array<ArrayBuffer>;

/** A call, and the list that its reply goes into. */
export interface Exchange {
  given: Uint8Array[];
  /** It must not throw, since that cannot pass through the WebAssembly. */
  onProgress: ProgressListener;
  answered: Bytes[];
}

interface Exports {
  memory: WebAssembly.Memory;
  brepsmith_call(partCount: number): number;
}

/** A larger memory is not worth the chance that a small model keeps it alive. */
const MOST_SPARE_BYTES = 256 << 20;

/** The first touch of its pages is a fifth of a short job, so the last instance serves again until it is collected. */
let spare: WeakRef<Instance> | undefined;

export class Instance {
  #exports!: Exports;
  #exchange: Exchange | undefined;

  /** One that holds no model. */
  static async empty(): Promise<Instance> {
    const reused = spare?.deref();
    spare = undefined;
    if (reused) return reused;
    const instance = new Instance();
    const { exports } = await WebAssembly.instantiate(await loaded(), { host: instance.#imports() });
    instance.#exports = exports as unknown as Exports;
    return instance;
  }

  get isBusy(): boolean {
    return this.#exchange !== undefined;
  }

  /** Returns whether the call succeeded. If it throws, the instance is unusable. */
  run(exchange: Exchange): boolean {
    this.#exchange = exchange;
    try {
      return this.#exports.brepsmith_call(exchange.given.length) !== 0;
    } finally {
      this.#exchange = undefined;
    }
  }

  /** Drops its model. The caller must not use it again. */
  release(): void {
    if (this.#exports.memory.buffer.byteLength > MOST_SPARE_BYTES) return;
    this.run({ given: [], onProgress: () => {}, answered: [] });
    spare = new WeakRef(this);
  }

  #imports(): WebAssembly.ModuleImports {
    // Addresses beyond 2 GiB arrive as negative numbers.
    const memory = (at: number, length?: number): Bytes =>
      new Uint8Array(this.#exports.memory.buffer, at >>> 0, length);
    return {
      part_length: (index: number): number => this.#exchange!.given[index].length,
      read_part: (index: number, to: number): void => memory(to).set(this.#exchange!.given[index]),
      write_part: (from: number, length: number): void =>
        void this.#exchange!.answered.push(memory(from, length).slice()),
      progress: (done: number, total: number): void => this.#exchange!.onProgress(done, total),
    };
  }
}
