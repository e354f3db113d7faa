// The figure of draft -02 has known answers: routers alone use 10 links for its LSP, and Byway 6.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";
import type { Bero, Bypass, ConfigFile, LinkState, Page, Summary } from "../src/api/types";
import { counts, eventually, flows, sees, type Visit } from "./browser";

const FIGURE = ["--network", "draft02-figure"];
const BYWAYS_LINKS = ["A-F", "B-F", "C-G", "F-G", "G-H", "H-D"];

/** The share of the canvas that has the theme's colour of this name. */
function painted({ page }: Visit, name: string): Promise<number> {
  return page.locator("canvas").evaluate((canvas: HTMLCanvasElement, property) => {
    const colour = Number.parseInt(getComputedStyle(canvas).getPropertyValue(property).trim().slice(1), 16);
    const image = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height);
    const pixels = new DataView(image?.data.buffer ?? new ArrayBuffer(0));
    let matches = 0;
    for (let at = 0; at < pixels.byteLength; at += 4)
      matches += Number(pixels.getUint32(at) >>> 8 === colour);
    return matches / (canvas.width * canvas.height);
  }, `--${name}`);
}

async function download(visit: Visit, button: string): Promise<Buffer> {
  const [file] = await Promise.all([visit.page.waitForEvent("download"), visit.press(button)]);
  return readFileSync(await file.path());
}

flows("Viewing", {
  async "the first screen has the map on land, the figures, and the worst first"(visit) {
    const server = await visit.open("", "--network", "backbone");
    const { plan, attention } = await server.api<Summary>("summary");
    await sees(visit.tile("Coverage"), `100% of ${plan.hops} hops`, `${plan.node_protected} node`);
    await sees(visit.tile("Worst single failure"), "SRLG 101", /[1-9]\d* LSPs lost/);
    await sees(visit.tile("Confirmed by routers"), "PCEP is off");
    await sees(visit.details.getByRole("listitem").first(), "Degraded", "Gbit/s free");
    await eventually(async () => assert.ok((await painted(visit, "land")) > 0.2));
    const [oslo, rome] = await Promise.all(
      ["Oslo", "Rome"].map((name) => visit.region("Map").getByText(name, { exact: true }).boundingBox()),
    );
    assert.ok(oslo && rome && oslo.y < rome.y - 200, "north is up");

    const list = visit.region("LSPs");
    await list.getByRole("button", { name: "Next page" }).click();
    await sees(list, `101–200 of ${plan.lsps}`);
    await list.getByLabel("Show").selectOption("Need attention");
    await counts(list.getByRole("link"), attention.degraded);
    await list.getByRole("searchbox").fill("dublin");
    await counts(list.getByRole("link"), 6);
    await visit.page.reload();
    await sees(list, "LSPs 6", "Dublin-to-Milan", "Milan-to-Dublin");
  },

  async "an LSP shows shared stretches once, and what routers would do alone"(visit) {
    const server = await visit.open("", ...FIGURE);
    await sees(visit.tile("Bandwidth saved"), "40% less", "600 Mbit/s against 1 Gbit/s");
    assert.ok((await painted(visit, "router")) > 0, "routers without coordinates are laid out and drawn");
    await visit.region("LSPs").getByRole("link").click();
    await sees(visit.details, "Routers alone 10 links", "With BRRO 6 links", "Byway 6 links");
    await sees(visit.details, "Node protection, merges at D A → F → G → H → D");
    await visit.draws("primary", ["A-B", "B-C", "C-D"]);
    await visit.draws("backup", BYWAYS_LINKS);
    await visit.draws("backup[data-shared=true]", ["F-G", "G-H", "H-D"]);
    await counts(visit.page.locator(".marks .merge"), 1);
    await visit.press(/Link protection/);
    await visit.draws("backup[data-faint=false]", ["C-G", "G-H", "H-D"]);

    await visit.press(/Routers alone/);
    await visit.page.reload();
    await visit.draws("backup", ["A-K", "K-L", "L-M", "M-D", "B-I", "I-J", "J-D", "C-G", "G-H", "H-D"]);

    await visit.press("BERO");
    const fields = visit.page.getByRole("list", { name: "BERO fields" });
    await sees(fields, "class 248", "PLR 10.255.0.1 (A)", "strict hop 10.0.4.2 (F)");
    const { hex } = await server.api<Bero>("lsps/A-to-D/bero");
    assert.equal((await fields.locator("code").allInnerTexts()).join("").replaceAll(" ", ""), hex);
  },

  async "a what-if moves the traffic and changes nothing"(visit) {
    const server = await visit.open("lsp/A-to-D", ...FIGURE);
    await sees(visit.details, "Routers alone 10 links");
    await visit.clickLink("B-C");
    await sees(visit.details, "Link B-C", "TE metric 10", "B → C 1% of 10 Gbit/s Primary 100 Mbit/s");
    await visit.follow("What if it fails?");
    await sees(visit.details, "Link B-C fails", "Survived", "Repaired 1 Lost 0", "B → F +100 Mbit/s, to 1%");
    await visit.draws("traffic", ["B-F", "F-G", "G-H", "H-D"]);
    await visit.clickLink("G-H");
    await sees(visit.details, "2 failures together", "Traffic is lost", "Repaired 0 Lost 1");
    await counts(visit.page.getByRole("button", { name: "Fail it for real" }), 0);
    assert.equal((await server.api<Summary>("summary")).version, 1);
  },

  async "bypasses are judged by the fullest link, beside the routers' own"(visit) {
    const links = ["AB", "AX", "XB", "AY", "YZ", "ZB"].map(([from, to]) => ({
      name: `${from}-${to}`,
      from,
      to,
      bandwidth: to === "X" ? "500M" : "10G",
      members: from === "A" && to === "B" ? 2 : 1,
    }));
    const nodes = [..."ABXYZ"].map((name) => ({ name }));
    const lsps = [{ from: "A", to: "B", bandwidth: "1G" }];
    const network = visit.file("narrow.json", JSON.stringify({ nodes, links, lsps }));
    const server = await visit.open("", "--network", network, "--method", "bypass");
    const tile = visit.tile("Fullest link").first();
    await sees(tile, "20% in the worst failure", "200% with routers alone");
    await counts(visit.tile("Bandwidth saved"), 0);
    await tile.click();
    await sees(visit.details, "Fullest link 20% Routers alone 200%", "when a member of A-B fails");
    await visit.page.goto(`${server.url}/#/what-if?fail=member:A-B`);
    await sees(visit.details, "A member of A-B fails", "Repaired 0 Lost 0 Fullest link 20%");
    await counts(visit.page.locator(".marks .condition.down"), 0);
  },

  async "an SRLG is found by keyboard, and fails as a whole"(visit) {
    await visit.open("", "--network", "backbone");
    await sees(visit.region("LSPs"), "Protected");
    await visit.page.keyboard.type("fsrlg 101");
    await visit.page.keyboard.press("Enter");
    await visit.draws("selected", ["Dublin-London", "Dublin-Manchester"]);
    await visit.follow("What if it fails?");
    await sees(visit.details, "SRLG 101 fails", "Traffic is lost", "The backup at Dublin fails too");
    await counts(visit.page.locator(".marks .condition.down"), 2);
  },

  async "bypasses are listed by link and router, and their configuration downloads"(visit) {
    const figure = JSON.parse(readFileSync("../examples/draft02-figure.json", "utf8"));
    figure.links.forEach((link: LinkState, port: number) => {
      link.from_interface = link.to_interface = `TenGigE0/0/0/${port}`;
    });
    const network = visit.file("figure.json", JSON.stringify(figure));
    const server = await visit.open("node/C", "--network", network, "--method", "bypass");
    const { bypasses } = await server.api<Page<"bypasses", Bypass>>("bypasses?plr=B");
    const [bypass] = bypasses;
    assert.ok(bypass);
    await sees(visit.region("Bypasses that protect it"), bypass.name);
    await visit.details.getByRole("link", { name: bypass.name }).hover();
    await visit.draws("backup", bypass.path.links);
    await visit.page.goto(`${server.url}/#/link/${bypass.path.links[0]}`);
    await sees(visit.details, "Spare 100 Mbit/s, if");
    await visit.region("Bypasses that cross it").getByRole("link", { name: bypass.name }).click();
    await sees(visit.details, "Protects link B-C", "And router C", "Merge point D");
    await counts(visit.region("Bypasses").getByRole("link"), 3);
    await visit.draws("backup", bypass.path.links);

    await visit.details.getByRole("link", { name: "Configuration" }).click();
    await visit.page.getByLabel("Vendor").selectOption("IOS XR");
    await sees(visit.page.locator("pre"), "interface tunnel-te");
    const { files } = await server.api<Page<"files", ConfigFile>>("export?vendor=iosxr");
    assert.equal(
      String(await download(visit, "This router")),
      files.find(({ router }) => router === "B")?.text,
    );
    const archive = Object.entries(unzipSync(await download(visit, "All routers")));
    assert.deepEqual(
      archive.map(([name, bytes]) => [name, strFromU8(bytes)]),
      files.map(({ name, text }) => [name, text]),
    );
  },

  async "the keyboard walks the list, moves the map and changes the theme"(visit) {
    const { page } = visit;
    await page.emulateMedia({ colorScheme: "dark" });
    await visit.open("", "--network", "backbone");
    await sees(visit.region("LSPs"), "Protected");
    const second = await visit.region("LSPs").locator("li b").nth(1).innerText();
    for (const key of ["/", "ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
    await sees(visit.details, `LSP ${second}`);
    await page.keyboard.press("Escape");
    await sees(visit.details, "Needs attention");
    await visit.draws("primary", []);

    const across = async () =>
      (await visit.region("Map").getByText("Rome", { exact: true }).boundingBox())?.x ?? 0;
    const before = await across();
    for (const key of ["m", "ArrowLeft"]) await page.keyboard.press(key);
    await eventually(async () => assert.ok((await across()) > before + 60));

    const background = () => page.locator("body").evaluate((body) => getComputedStyle(body).colorScheme);
    assert.equal(await background(), "dark");
    await page.keyboard.press("t");
    await eventually(async () => assert.ok((await painted(visit, "land")) > 0.2));
    await page.reload();
    await sees(visit.details, "Needs attention");
    assert.equal(await background(), "light");
    await page.keyboard.press("6");
    await sees(page.getByRole("table", { name: "History" }), "Version 1: a new network");
  },

  async "what is not there, or cannot be made, is explained"(visit) {
    const server = await visit.open("lsp/A-to-E", ...FIGURE, "--method", "bypass");
    await sees(visit.details.getByRole("alert"), '"A-to-E"');
    for (const place of ["link/%E0", "node/Z", "srlg/9", "bypasses/Z", "what-if?fail=node:Z"]) {
      await visit.page.goto(`${server.url}/#/${place}`);
      await sees(visit.details.getByRole("alert"), place.slice(-1));
    }
    await visit.follow("Configuration");
    await sees(visit.page.getByRole("alert"), "no interface name");
  },
});
