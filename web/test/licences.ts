// Prints the licence of everything that the built page holds: glowtube, its fonts, its crates and its packages.

import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";

interface Part {
  name: string;
  licence: string;
  folder: string;
}

const run = (program: string, words: string) =>
  execFileSync(program, words.split(" "), { maxBuffer: 1 << 26 }).toString();

function crates(): Part[] {
  const target = "wasm32-wasip1";
  const build = "--locked --no-default-features --features web";
  const used = run("cargo", `tree ${build} --target ${target} --edges normal,no-proc-macro --prefix none`);
  const all: { name: string; version: string; license: string; manifest_path: string }[] = JSON.parse(
    run("cargo", `metadata ${build} --filter-platform ${target} --format-version 1`),
  ).packages;
  return all
    .filter(({ name, version }) => `\n${used}`.includes(`\n${name} v${version}`))
    .map((crate) => ({
      name: `${crate.name} ${crate.version}`,
      licence: crate.license,
      folder: dirname(crate.manifest_path),
    }));
}

function packages(): Part[] {
  const all: Record<string, { version: string; license: string; dev?: boolean }> = JSON.parse(
    readFileSync("package-lock.json", "utf8"),
  ).packages;
  return Object.entries(all)
    .filter(([folder, { dev }]) => folder && !dev && existsSync(folder))
    .map(([folder, { version, license }]) => ({
      name: `${folder.replace("node_modules/", "")} ${version}`,
      licence: license,
      folder,
    }));
}

/** Each different text, with the parts that it is for. */
const texts = new Map<string, string[]>();
for (const { name, licence, folder } of [...crates(), ...packages()]) {
  console.log(`${name}: ${licence}`);
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  for (const path of files.map((file) => join(folder, file)).filter((path) => statSync(path).isFile())) {
    const text = readFileSync(path, "utf8").trim();
    texts.set(text, [...(texts.get(text) ?? []), name]);
  }
}
for (const notice of ["src/typeface/NOTICE", "src/display_list/font/NOTICE"]) {
  texts.set(readFileSync(join("..", notice), "utf8"), ["glowtube's fonts"]);
}
for (const [text, names] of texts) {
  console.log(`\n==== ${names.join(", ")}\n\n${text}`);
}
