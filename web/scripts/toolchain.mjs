// Finds a Rust that builds for WebAssembly, or installs one.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { env } from "node:process";
import { ask, inProject, run } from "./run.mjs";

export const TARGET = "wasm32-unknown-unknown";
const CONDA_RUST = "1.96.0";

/** @type {(environment: NodeJS.ProcessEnv) => boolean} */
function hasTarget(environment) {
  return existsSync(ask(["rustc", "--target", TARGET, "--print", "target-libdir"], environment) ?? "");
}

/**
 * The environment to run `cargo` in. rustup adds the target to your own Rust; where it cannot, a whole toolchain from
 * conda-forge goes into `target/`.
 * @returns {NodeJS.ProcessEnv}
 */
export function toolchain() {
  const prefix = inProject("target/wasm-toolchain");
  const withConda = { ...env, PATH: `${join(prefix, "bin")}${delimiter}${env.PATH}` };
  const ready = [env, withConda].find(hasTarget);
  if (ready) return ready;
  if (ask(["rustup", "target", "add", TARGET]) !== undefined && hasTarget(env)) return env;

  const installer = ["micromamba", "mamba", "conda"].find((program) => ask([program, "--version"]));
  if (!installer) {
    throw new Error(
      `Rust has no ${TARGET}, and \`rustup target add\` failed. Install rustup, or micromamba, mamba or conda.`,
    );
  }
  const packages = [`rust=${CONDA_RUST}`, `rust-std-${TARGET}=${CONDA_RUST}`];
  run([
    installer,
    "create",
    "--yes",
    "--quiet",
    "--prefix",
    prefix,
    "--override-channels",
    "--channel",
    "conda-forge",
    ...packages,
  ]);
  return withConda;
}
