// Frame times without a GPU: node scripts/test.mjs bench.ts [NETWORK]
// Without a file it makes a mesh of 2,000 routers and 10,000 LSPs over North America.
import { setTimeout as sleep } from "node:timers/promises";
import { launch, sees, Visit } from "./browser";

const [COLUMNS, ROWS, LSPS] = [50, 40, 10_000];

function mesh() {
  const name = (column: number, row: number) => `r${column}-${row}`;
  const cells = Array.from(
    { length: COLUMNS * ROWS },
    (_, i) => [i % COLUMNS, Math.floor(i / COLUMNS)] as const,
  );
  const nodes = cells.map(([c, r], i) => ({
    name: name(c, r),
    lon: -120 + 0.8 * c + 0.25 * Math.sin(i * i),
    lat: 30 + 0.45 * r + 0.15 * Math.cos(i * i),
  }));
  // biome-ignore format: east, north and both diagonals
  const steps = [[1, 0], [0, 1], [1, 1], [-1, 1]] as const;
  const links = cells.flatMap(([c, r], i) =>
    steps
      .filter(([dc, dr]) => c + dc >= 0 && c + dc < COLUMNS && r + dr < ROWS)
      .map(([dc, dr], j) => ({
        from: name(c, r),
        to: name(c + dc, r + dr),
        metric: 10 + ((i * 7 + j * 3) % 9),
        bandwidth: "10G",
      })),
  );
  const lsps = Array.from({ length: LSPS }, (_, i) => {
    const [c, r] = [i % 40, Math.floor(i / 40) % 30];
    return { name: `lsp${i}`, from: name(c, r), to: name(c + 1 + (i % 9), r + (i % 11)), bandwidth: "200M" };
  });
  return { nodes, links, lsps };
}

const browser = await launch();
const visit = new Visit(await browser.newPage({ viewport: { width: 1920, height: 1080 } }));
const { page } = visit;
const results: Record<string, object> = {};

/** Runs `action`, and notes how long it took and the times between the frames meanwhile. */
async function measure(title: string, action: () => Promise<unknown>) {
  const recording = await page.evaluateHandle(() => {
    const state = { times: [] as number[], on: true };
    requestAnimationFrame(function tick() {
      state.times.push(performance.now());
      if (state.on) requestAnimationFrame(tick);
    });
    return state;
  });
  const began = performance.now();
  await action();
  const took = Math.round(performance.now() - began);
  // The picture is drawn afresh after a gesture, and that counts too.
  await sleep(500);
  const times = await recording.evaluate((state) => Object.assign(state, { on: false }).times);
  const gaps = times
    .slice(1)
    .map((time, i) => time - (times[i] ?? 0))
    .sort((a, b) => a - b);
  const quantile = (share: number) => Math.round(gaps[Math.floor(share * (gaps.length - 1))] ?? 0);
  results[title] = {
    "took, ms": took,
    "median frame": quantile(0.5),
    "95th": quantile(0.95),
    longest: quantile(1),
  };
}

async function repeat(times: number, step: (i: number) => Promise<unknown>) {
  for (let i = 0; i < times; ++i) await step(i);
}

try {
  const server = await visit.start(
    "serve",
    "--network",
    process.argv[3] ?? visit.file("mesh.json", JSON.stringify(mesh())),
  );
  const began = performance.now();
  await page.goto(server.url);
  await page.locator(".marks .name").first().waitFor();
  results["First map"] = { "took, ms": Math.round(performance.now() - began) };
  await sees(visit.tile("Bandwidth saved"), "against");
  await sees(visit.tile("Worst single failure"), "lost");

  const around = (i: number) => page.mouse.move(900 + 200 * Math.cos(i / 15), 600 + 150 * Math.sin(i / 15));
  await measure("Hover", () => repeat(180, around));
  await measure("Pan", async () => {
    await page.mouse.down();
    await repeat(180, around);
    await page.mouse.up();
  });
  await measure("Zoom", () => repeat(120, (i) => page.mouse.wheel(0, i < 60 ? -15 : 15)));
  await measure("Search", async () => {
    await page.getByRole("searchbox").fill("lsp7777");
    await sees(visit.region("LSPs").getByRole("heading"), /^LSPs 1$/);
  });
  await measure("Open an LSP", async () => {
    await visit.region("LSPs").getByRole("link").click();
    await page.locator(".routes .backup").first().waitFor({ state: "attached" });
  });
  await visit.follow("What-if");
  await measure("What-if", async () => {
    await visit.region("Single failures").getByRole("link").first().click();
    await sees(visit.details, "Repaired");
  });
  await measure("Traffic flowing", () => sleep(2000));
  await visit.follow("Overview");
  await sleep(1000);
  const { links } = await server.api<{ links: { name: string }[] }>("links?sort=utilisation&limit=1");
  await measure("A link goes down", async () => {
    await server.api(`links/${encodeURIComponent(links[0]?.name ?? "")}`, "PATCH", { up: false });
    await page.locator(".marks .condition.down").waitFor();
  });
  console.table(results);
} finally {
  for (const fault of await visit.end()) console.error(fault);
  await browser.close();
}
