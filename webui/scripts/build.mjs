// Bundles the dashboard into the folder given as the argument. CMakeLists.txt lists what it writes.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const outdir = resolve(process.argv[2]);
process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const { metafile } = await build({
  absWorkingDir: process.cwd(),
  entryPoints: { app: "src/main.tsx", layout: "src/map/layout-worker.ts", style: "src/styles/index.css" },
  outdir,
  bundle: true,
  minify: true,
  metafile: true,
  target: ["chrome111", "firefox115", "safari16.4"],
  loader: { ".woff2": "file" },
  assetNames: "[name]",
  logLevel: "warning",
});

const copies = {
  "index.html": "src/index.html",
  "icon.svg": "src/icon.svg",
  "world.json": "node_modules/world-atlas/countries-50m.json",
};
for (const [name, source] of Object.entries(copies)) copyFileSync(source, join(outdir, name));
copyFileSync("../examples/backbone.json", join(outdir, "example.json"));

// The licences of what is bundled ask that their notices go with it.
const sources = [...Object.keys(metafile.inputs), ...Object.values(copies)];
const packages = new Set(sources.flatMap((path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
const notices = [...packages].sort().map((folder) => {
  const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `== ${folder.replace("node_modules/", "")} ==\n\n${readFileSync(join(folder, licence), "utf8")}`;
});
writeFileSync(join(outdir, "licences.txt"), notices.join("\n\n"));
