// Drives the dashboard in Chromium as a person would. CHROMIUM names the browser if it is not on the PATH.
import assert from "node:assert/strict";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, before, describe, it } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import { Server } from "./server";

/** Only a failing test waits this long. */
const PATIENCE_MS = 40_000;

export function launch(): Promise<Browser> {
  const onPath = process.env.PATH?.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath?.find(existsSync);
  assert.ok(executablePath, "chromium is not on the PATH; install it, or name a browser in CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-3d-apis", "--disable-quic"] });
}

/** Repeats a check until it passes. */
export async function eventually(check: () => Promise<void>) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(40)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Waits until the text that a person sees there has, or matches, each of `wanted`. */
export function sees(where: Locator, ...wanted: (string | RegExp)[]) {
  return eventually(async () => {
    const text = (await where.allInnerTexts()).join(" ").replace(/\s+/g, " ");
    for (const each of wanted) {
      assert.ok(
        typeof each === "string" ? text.includes(each) : each.test(text),
        `${each} is not in: ${text}`,
      );
    }
  });
}

export function counts(where: Locator, wanted: number) {
  return eventually(async () => assert.equal(await where.count(), wanted));
}

export class Visit {
  private readonly servers: Server[] = [];
  private readonly faults: string[] = [];
  private readonly folder = mkdtempSync(join(tmpdir(), "byway-"));

  constructor(readonly page: Page) {
    page.setDefaultTimeout(PATIENCE_MS);
    page.on("pageerror", (error) => this.faults.push(error.stack ?? error.message));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) this.faults.push(message.text());
    });
    page.on("request", (request) => {
      const own = this.servers.some(({ url }) => request.url().startsWith(`${url}/`));
      if (!own) this.faults.push(`a request went to ${request.url()}`);
    });
  }

  region(name: string): Locator {
    return this.page.getByRole("region", { name, exact: true });
  }

  get details(): Locator {
    return this.region("Details");
  }

  get dialog(): Locator {
    return this.page.getByRole("dialog");
  }

  tile(title: string): Locator {
    return this.region("Headline figures").getByRole("link", { name: title });
  }

  /** Waits until just these links are drawn as this kind of route, each once. */
  draws(kind: string, links: string[]) {
    return eventually(async () => {
      const strokes = this.page.locator(`.routes .${kind}`);
      const drawn = await strokes.evaluateAll((all) => all.map((each) => each.getAttribute("data-link")));
      assert.deepEqual(drawn.sort(), [...links].sort());
    });
  }

  /** Clicks the middle of a link over which a route is drawn. */
  async clickLink(name: string) {
    const box = await this.page.locator(`.routes [data-link="${name}"] line`).first().boundingBox();
    assert.ok(box);
    await this.page.mouse.click(box.x + box.width / 2, box.y + box.height / 2);
  }

  press(name: string | RegExp) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  follow(name: string) {
    return this.page.getByRole("link", { name, exact: true }).click();
  }

  async drop(name: string, content: string) {
    await sees(this.page.getByRole("navigation"), "Overview");
    await this.page.evaluate(
      (file) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([file.content], file.name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      },
      { name, content },
    );
  }

  /** Writes a file that lasts as long as the test, and gives its path. */
  file(name: string, content = ""): string {
    const path = join(this.folder, name);
    writeFileSync(path, content);
    return path;
  }

  async start(...words: string[]): Promise<Server> {
    const server = await Server.start(...words);
    this.servers.push(server);
    return server;
  }

  /** Starts `byway serve` with these flags, and opens `place` on it. */
  async open(place: string, ...flags: string[]): Promise<Server> {
    const server = await this.start("serve", ...flags);
    await this.page.goto(`${server.url}/#/${place}`);
    return server;
  }

  /** Gives what went wrong in the page: exceptions, breaches of its policy, and requests to elsewhere. */
  async end(): Promise<string[]> {
    await this.page.context().close();
    await Promise.all(this.servers.map((server) => server.stop()));
    rmSync(this.folder, { recursive: true });
    return this.faults;
  }
}

/** Tests that each get a fresh page, and fail if anything goes wrong in it. */
export function flows(title: string, tests: Record<string, (visit: Visit) => Promise<void>>) {
  describe(title, () => {
    let browser: Browser;
    before(async () => {
      browser = await launch();
    });
    after(() => browser.close());
    for (const [name, test] of Object.entries(tests)) {
      it(name, async () => {
        const context = await browser.newContext({
          viewport: { width: 1400, height: 900 },
          reducedMotion: "reduce",
        });
        const visit = new Visit(await context.newPage());
        try {
          await test(visit);
        } finally {
          assert.deepEqual(await visit.end(), []);
        }
      });
    }
  });
}
