// Builds the package into `dist/` and the page into `site/`, and installs what that needs.
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { env, execPath, platform } from "node:process";
import { inProject, run } from "./run.mjs";
import { TARGET, toolchain } from "./toolchain.mjs";

/** @type {(path: string) => string} */
const read = (path) => readFileSync(inProject(path), "utf8");

/** @type {(tool: string, ...words: string[]) => void} */
const runTool = (tool, ...words) => run([execPath, join("node_modules", tool), ...words]);

function installTools() {
  /** @type {Record<string, string>} */
  const wanted = JSON.parse(read("web/package.json")).devDependencies;
  const isInstalled = Object.entries(wanted).every(([name, version]) => {
    const manifest = `web/node_modules/${name}/package.json`;
    return existsSync(inProject(manifest)) && JSON.parse(read(manifest)).version === version;
  });
  // `npm pack` hands its own flags down, such as --dry-run.
  const flags = ["--include=dev", "--no-dry-run", "--no-json", "--no-audit", "--no-fund"];
  if (!isInstalled) run(["npm", "install", ...flags], { shell: platform === "win32" });
}

function buildWasm() {
  // It may be another Rust than the one that builds the rest, and the two would keep rebuilding each other's macros.
  const folder = inProject("target/wasm");
  // The message of a panic would otherwise name a folder of whoever built it.
  const remap = `--remap-path-prefix=${join(env.CARGO_HOME ?? join(homedir(), ".cargo"), "registry", "src")}=crates`;
  const words = ["--package", "brepsmith-web", "--profile", "web", "--target", TARGET, "--target-dir", folder];
  const environment = toolchain();
  // These would replace the flags of `.cargo/config.toml`.
  const ownFlags = { ...environment, RUSTFLAGS: undefined, CARGO_ENCODED_RUSTFLAGS: undefined };
  run(["cargo", "build", "--locked", ...words, "--config", `target.${TARGET}.rustflags=${JSON.stringify([remap])}`], {
    env: ownFlags,
  });
  // With its instances side by side, a generic function compresses well. Binaryen's optimisations make it no smaller.
  const built = join(folder, TARGET, "web", "brepsmith_web.wasm");
  runTool("binaryen/bin/wasm-opt", built, "--reorder-functions-by-name", "--output", "dist/brepsmith.wasm");
}

function buildPackage() {
  rmSync(inProject("web/dist"), { recursive: true, force: true });
  runTool("typescript/bin/tsc", "--project", ".");
  buildWasm();
  for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) cpSync(inProject(licence), inProject(`web/${licence}`));
}

/** The page takes its list of findings and its 3D view from the HTML report: markup, style and script. */
function buildPage() {
  const [report, site] = ["io/src/html/page", inProject("web/site")];
  rmSync(site, { recursive: true, force: true });
  runTool("typescript/bin/tsc", "--project", "page");
  cpSync(inProject("web/dist/brepsmith.wasm"), join(site, "js/brepsmith.wasm"));
  cpSync(inProject("web/page/page.css"), join(site, "page.css"));
  cpSync(inProject(`${report}/page.css`), join(site, "report.css"));
  writeFileSync(
    join(site, "index.html"),
    read("web/page/index.html")
      .split("<!-- findings -->\n")
      .join(read(`${report}/findings.html`)),
  );

  const scripts = [...read("io/src/html/mod.rs").matchAll(/include_str!\("page\/(\w+\.js)"\)/g)];
  const names = [...read("web/page/report.d.ts").matchAll(/^export (?:class|function) (\w+)/gm)].map(
    ([, name]) => name,
  );
  const parts = [...scripts.map(([, name]) => read(`${report}/${name}`)), `export { ${names.join(", ")} };\n`];
  writeFileSync(join(site, "page/report.js"), parts.join("\n"));
}

installTools();
buildPackage();
buildPage();
