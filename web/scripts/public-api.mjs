// Compares the package's declarations with the listing in `api/javascript.txt`. With --update, new lines are added to
// the listing. None is ever taken out: a program may depend on it.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import ts from "typescript";
import { inProject } from "./run.mjs";

const [ENTRY, LISTING] = [inProject("web/dist/index.d.ts"), inProject("api/javascript.txt")];

/** @type {(node: ts.Node) => string} */
const text = (node) =>
  node
    .getText()
    .replace(/\/\*.*?\*\//gs, "")
    .replace(/^(export |declare )+|;$/g, "")
    .replace(/\s+/g, " ");

/**
 * A line for each member of a class or an interface, and for each choice of a union, so that more of them only add.
 * @param {ts.Declaration} node
 * @returns {string[]}
 */
function linesOf(node) {
  if (ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node)) {
    return [text(node).split(" {")[0], ...node.members.map((member) => `${node.name?.text}: ${text(member)}`)];
  }
  if (ts.isTypeAliasDeclaration(node) && ts.isUnionTypeNode(node.type)) {
    return node.type.types.map((choice) => `${text(node).split(" = ")[0]} has ${text(choice)}`);
  }
  return [text(node)];
}

/** @returns {Set<string>} */
function current() {
  const program = ts.createProgram([ENTRY], { module: ts.ModuleKind.NodeNext, types: [] });
  const [checker, entry] = [program.getTypeChecker(), program.getSourceFile(ENTRY)];
  const module = entry && checker.getSymbolAtLocation(entry);
  if (!module) throw new Error("the package has not been built");
  const symbols = checker
    .getExportsOfModule(module)
    .map((own) => (own.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(own) : own));
  const paths = Object.keys(JSON.parse(readFileSync(inProject("web/package.json"), "utf8")).exports);
  return new Set([
    ...symbols.flatMap((own) => own.declarations ?? []).flatMap(linesOf),
    ...paths.map((path) => `exports ${path}`),
  ]);
}

const found = current();
const listed = new Set(existsSync(LISTING) ? readFileSync(LISTING, "utf8").split("\n").filter(Boolean) : []);
if (process.argv.includes("--update")) {
  for (const line of found) listed.add(line);
  writeFileSync(
    LISTING,
    [...listed]
      .sort()
      .map((line) => `${line}\n`)
      .join(""),
  );
}
const complaints = [
  ...[...listed].filter((line) => !found.has(line)).map((line) => `removed or changed: ${line}\n`),
  ...[...found]
    .filter((line) => !listed.has(line))
    .map((line) => `new, so public for good once it is listed (--update): ${line}\n`),
];
process.stdout.write(complaints.join(""));
process.exitCode = complaints.length ? 1 : 0;
