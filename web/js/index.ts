// All that is public. `api/javascript.txt` lists it.

export { BrepsmithError, type ErrorKind } from "./error.js";
export { init, type WasmSource } from "./load.js";
export { type Model, open, type Output, type SplitOutput } from "./model.js";
export type * from "./options.js";
export type * from "./reports.js";
export type { Geometry, Mesh, Product, Scene } from "./scene.js";
