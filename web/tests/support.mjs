// The package as a user has it, and the command to compare it with.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inProject } from "../scripts/run.mjs";

export const sample = (name) => readFileSync(inProject(`samples/${name}`));
export const text = (bytes) => new TextDecoder().decode(bytes);
export const bytes = (content) => new TextEncoder().encode(content);

/** A project outside the checkout, with the packed package installed. */
export const project = mkdtempSync(join(tmpdir(), "brepsmith-"));
process.on("exit", () => rmSync(project, { recursive: true }));
writeFileSync(join(project, "package.json"), '{"private": true, "type": "module"}');
const npm = (cwd, ...words) => execFileSync("npm", [...words, "--loglevel=error"], { cwd, encoding: "utf8" });
const packed = npm(inProject("web"), "pack", "--ignore-scripts", "--pack-destination", project).trim();
npm(project, "install", "--offline", "--no-audit", "--no-fund", `./${packed}`);
writeFileSync(join(project, "entry.js"), 'export * from "brepsmith";');

export const { BrepsmithError, open } = await import(pathToFileURL(join(project, "entry.js")));

/** Runs the debug build of the command in that project. */
export function command(...words) {
  const result = spawnSync(inProject("target/debug/brepsmith"), words, {
    cwd: project,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (result.error) throw result.error;
  return result;
}

/** What a module prints, when a new Node.js runs it in that project. */
export function node(source, ...flags) {
  return execFileSync(process.execPath, [...flags, "--input-type=module"], {
    cwd: project,
    input: source,
    encoding: "utf8",
  });
}

/** An OBJ file of cubes in a row, each of which has a hole unless it is `closed`. */
export function cubes(count, closed = true) {
  const faces = [
    "-8 -5 -6 -7",
    "-8 -7 -3 -4",
    "-7 -6 -2 -3",
    "-6 -5 -1 -2",
    "-5 -8 -4 -1",
    ...(closed ? ["-4 -3 -2 -1"] : []),
  ];
  const corners = [0, 1].flatMap((z) => [
    [0, 0, z],
    [1, 0, z],
    [1, 1, z],
    [0, 1, z],
  ]);
  const cube = (_, i) => [
    `o cube${i}`,
    ...corners.map(([x, y, z]) => `v ${x + 2 * i} ${y} ${z}`),
    ...faces.map((own) => `f ${own}`),
  ];
  return `${Array.from({ length: count }, cube).flat().join("\n")}\n`;
}

/**
 * The places where two reports differ. Sines and the like may differ in their last digit from one mathematical library
 * to another, so fractions are compared to nine digits.
 */
export function differences(a, b, place = "") {
  if (a && b && typeof a === "object" && typeof b === "object") {
    return [...new Set([...Object.keys(a), ...Object.keys(b)])].flatMap((key) =>
      differences(a[key], b[key], `${place}/${key}`),
    );
  }
  const areFractions = [a, b].every((own) => typeof own === "number") && ![a, b].every(Number.isInteger);
  const isSame = a === b || (areFractions && Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), 1e-3));
  return isSame ? [] : [`${place}: ${JSON.stringify(a)} is not ${JSON.stringify(b)}`];
}
