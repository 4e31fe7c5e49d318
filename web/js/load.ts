// Fetches and compiles the WebAssembly, once for all models.

import { BrepsmithError } from "./error.js";

/** Where `brepsmith.wasm` is, or its content. */
export type WasmSource = URL | string | Response | ArrayBuffer | ArrayBufferView | WebAssembly.Module;

let compiled: Promise<WebAssembly.Module> | undefined;

/**
 * Loads the WebAssembly ahead of the first `open`, or from another place than beside this script. Once that has
 * succeeded, it does nothing.
 */
export async function init(source?: WasmSource): Promise<void> {
  await loaded(source);
}

export function loaded(source?: WasmSource): Promise<WebAssembly.Module> {
  // Bundlers know this very expression, and copy the file.
  compiled ??= compile(source ?? new URL("./brepsmith.wasm", import.meta.url)).catch((cause: unknown) => {
    compiled = undefined;
    throw new BrepsmithError("load", `cannot load brepsmith.wasm: ${String(cause)}`, { cause });
  });
  return compiled;
}

async function compile(source: WasmSource): Promise<WebAssembly.Module> {
  if (source instanceof WebAssembly.Module) return source;
  if (typeof source === "string" || source instanceof URL) {
    return compile(String(source).startsWith("file:") ? await readFile(new URL(source)) : await fetch(source));
  }
  if (ArrayBuffer.isView(source) || !("arrayBuffer" in source)) return WebAssembly.compile(source as BufferSource);
  if (!source.ok) throw new Error(`${source.url} answered with status ${source.status}`);
  // Only a stream is compiled as it arrives, and kept compiled for the next visit. Not every server knows its type.
  return source.headers.get("content-type") === "application/wasm"
    ? WebAssembly.compileStreaming(source)
    : WebAssembly.compile(await source.arrayBuffer());
}

async function readFile(url: URL): Promise<Uint8Array> {
  // The name is in a variable so that no bundler looks for it.
  const name = "node:fs/promises";
  const files: { readFile(url: URL): Promise<Uint8Array> } = await import(
    /* webpackIgnore: true */ /* @vite-ignore */ name
  );
  return files.readFile(url);
}
