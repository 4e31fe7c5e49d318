// Runs other programs for the build.
import { spawnSync } from "node:child_process";
import { env } from "node:process";
import { fileURLToPath } from "node:url";

/** @type {(path: string) => string} From the project's root. */
export const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/**
 * All that a program prints goes to standard error, since `npm pack` prints its result to the other.
 * @param {string[]} words
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 */
export function run([program, ...words], options) {
  const { status, error } = spawnSync(program, words, { cwd: inProject("web"), stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) throw new Error(`${program} ${words.join(" ")} failed${error ? `: ${error.message}` : ""}`);
}

/** @type {(words: string[], environment?: NodeJS.ProcessEnv) => string | undefined} What it prints, if it succeeds. */
export function ask([program, ...words], environment = env) {
  const { status, stdout } = spawnSync(program, words, { cwd: inProject("."), env: environment, encoding: "utf8" });
  return status === 0 ? stdout.trim() : undefined;
}
