// Compiles and runs tests/*.test.ts, or the one file of tests/ named first. BYWAY names the program.
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
process.setSourceMapsEnabled(true);
const names = process.argv[2]
  ? [process.argv[2]]
  : readdirSync("tests").filter((name) => name.endsWith(".test.ts"));
await build({
  absWorkingDir: process.cwd(),
  stdin: { contents: names.map((name) => `import "./tests/${name}";`).join("\n"), resolveDir: "." },
  outfile: ".cache/tests.mjs",
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  sourcemap: "inline",
});
await import("../.cache/tests.mjs");
