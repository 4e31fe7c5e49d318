/**
 * The broad cause of an error.
 *
 * - `format`: the file is damaged, or is not of a format that brepsmith reads.
 * - `limit`: the file is beyond one of the limits, or too large for WebAssembly's memory.
 * - `usage`: an argument or option makes no sense, or the model has been freed.
 * - `geometry`: the kernel refused an operation.
 * - `load`: `brepsmith.wasm` could not be fetched or compiled.
 * - `internal`: a fault in brepsmith.
 */
export type ErrorKind = "format" | "limit" | "usage" | "geometry" | "load" | "internal";

/** Why nothing was done. Its message names the file, the place and the cause. */
export class BrepsmithError extends Error {
  override readonly name = "BrepsmithError";
  readonly kind: ErrorKind;

  constructor(kind: ErrorKind, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.kind = kind;
  }
}
