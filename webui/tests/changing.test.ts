import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import type { LinkState, Lsp, Page } from "../src/api/types";
import { counts, flows, sees } from "./browser";

const FIGURE = ["--network", "draft02-figure"];
const TRIANGLE = `graph [
  node [ id 0 label "X" ] node [ id 1 label "Y" ] node [ id 2 label "Z" ]
  edge [ source 0 target 1 ] edge [ source 1 target 2 ] edge [ source 2 target 0 ]
]`;

flows("Changing", {
  async "an empty server says what to do, and takes a dropped or chosen file"(visit) {
    await visit.open("");
    await sees(visit.page.getByRole("main"), "First, give Byway a network");
    await visit.drop("broken.json", '{"nodes": [{"name": "A"}], "links": [{"from": "A", "to": "Nowhere"}]}');
    await sees(visit.dialog.getByRole("alert"), "broken.json", '"Nowhere"');
    await visit.press("Done");
    await visit.drop("triangle.gml", TRIANGLE);
    await sees(visit.dialog, "3 routers, 3 links and 0 LSPs");
    await visit.press("Done");
    await sees(visit.region("LSPs"), "There is no LSP yet");

    await visit.drop("lsps.csv", "name,from,to,bandwidth\r\nfirst,X,Y,1G\r\n");
    await visit.press("Add its LSPs");
    await sees(visit.dialog, "Added 1 LSP");
    await visit.press("Done");
    await sees(visit.region("LSPs"), "first 1 Gbit/s Protected · X → Y");

    const [chooser] = await Promise.all([visit.page.waitForEvent("filechooser"), visit.press("Load a file")]);
    await chooser.setFiles(
      visit.file("figure.json", readFileSync("../examples/draft02-figure.json", "utf8")),
    );
    await sees(visit.dialog, "the present 3 routers");
    await visit.press("Replace the network");
    await sees(visit.details, "12 routers · 17 links");
  },

  async "an empty server offers the example"(visit) {
    await visit.open("");
    await visit.press("Load the example");
    await sees(visit.region("LSPs"), "London-to-Paris");
  },

  async "an LSP is added, with each refusal beside its field, and removed"(visit) {
    const server = await visit.open("", ...FIGURE);
    await visit.press("Add LSP");
    const field = (label: string) => visit.dialog.getByLabel(label, { exact: true });
    async function refused(label: string, cause: string, correction: string) {
      await visit.press("Add and plan");
      await sees(visit.dialog.getByRole("alert"), cause);
      assert.equal(await field(label).getAttribute("aria-invalid"), "true");
      await counts(visit.dialog.locator("[aria-invalid=true]"), 1);
      await field(label).fill(correction);
    }
    const first = { "Head-end": "K", "Tail-end": "Q", Bandwidth: "plenty", Name: "A-to-D" };
    for (const [label, text] of Object.entries(first)) await field(label).fill(text);
    await refused("Bandwidth", '"plenty" is not a bandwidth', "2.5G");
    await refused("Tail-end", 'unknown node "Q"', "H");
    await refused("Name", "exists already", "gold");
    await visit.press("Add and plan");
    await sees(visit.details, "LSP gold", "K → H", "2.5 Gbit/s");
    assert.equal((await server.api<Lsp>("lsps/gold")).bandwidth, 2.5e9);

    await visit.press("Remove this LSP…");
    await visit.press("Remove it");
    await sees(visit.region("LSPs"), "LSPs 1");
    assert.deepEqual(
      (await server.api<Page<"lsps", Lsp>>("lsps")).lsps.map(({ name }) => name),
      ["A-to-D"],
    );
  },

  async "maintenance moves backups away, ends, and is in the history"(visit) {
    const server = await visit.open("link/G-H", ...FIGURE);
    await sees(visit.details, "0 LSPs, 3 backups");
    await visit.press("Start maintenance");
    await sees(visit.details, "In maintenance", "No planned path or backup uses it");
    await counts(visit.page.locator(".marks .maintenance"), 1);
    assert.equal((await server.api<LinkState>("links/G-H")).draining, true);
    await visit.press("End maintenance");
    await counts(visit.page.locator(".marks .maintenance"), 0);
    await visit.follow("History");
    await visit.page.getByLabel("Show").selectOption("Link");
    await counts(visit.page.getByRole("table").getByRole("link", { name: "G-H" }), 2);
  },

  async "another client's change shows at once, and a lost connection is told and mended"(visit) {
    const database = ["--db", visit.file("byway.db")];
    const server = await visit.open("", ...FIGURE, ...database);
    const connection = visit.page.getByLabel("Connection");
    await sees(connection, "Live");
    await server.api("links/B-C", "PATCH", { up: false });
    await sees(visit.details, "Link B-C Down", "A-to-D On backup");

    await server.stop();
    await sees(connection, "Offline");
    await sees(visit.page.getByRole("alert"), "No connection to the server since");
    await sees(visit.region("LSPs"), "A-to-D");

    const again = await visit.start("serve", ...database, "--http", new URL(server.url).host);
    await again.api("links/B-C", "PATCH", { up: true });
    await sees(connection, "Live");
    await sees(visit.details, "Every LSP has all the protection");
    await counts(visit.page.getByRole("alert"), 0);
  },

  async "a token signs in, and a reader's changes nothing"(visit) {
    const tokens = { admin: "admin-0123456789abcdef0123456789", read: "read-0123456789abcdef01234567890" };
    const lines = Object.entries(tokens).map(
      ([role, token]) => `${role}_token_file = "${visit.file(role, token)}"`,
    );
    const settings = visit.file("byway.toml", ["[http]", ...lines].join("\n"));
    await visit.open("link/A-B", ...FIGURE, "--config", settings);
    async function signIn(token: string) {
      await visit.page.getByLabel("Token").fill(token);
      await visit.press("Sign in");
    }
    await signIn("a guess");
    await sees(visit.page.getByRole("alert"), "does not know this token");
    await signIn(tokens.read);
    await sees(visit.page.getByRole("banner"), "Read-only", "Live");
    assert.ok(await visit.page.getByRole("button", { name: "Start maintenance" }).isDisabled());

    await visit.press("Sign out");
    await signIn(tokens.admin);
    await sees(visit.details, "Link A-B");
    await visit.page.reload();
    await visit.press("Start maintenance");
    await sees(visit.details, "In maintenance");
    assert.ok(!visit.page.url().includes(tokens.admin));
  },

  async "names with markup and URL syntax stay text in every view"(visit) {
    const [a, b, c] = ["<img src=x id=planted>", "</text><b id=planted>", "a/b?c=d&e#f%20 +ü"];
    const [link, lsp] = ["\"'><i id=planted>", "<script id=planted>x</script>"];
    const network = {
      nodes: [a, b, c].map((name) => ({ name })),
      links: [
        { name: link, from: a, to: b },
        { from: b, to: c },
        { from: c, to: a },
      ],
      lsps: [{ name: lsp, from: a, to: b }],
    };
    const { page } = visit;
    const server = await visit.open("", "--network", visit.file("network.json", JSON.stringify(network)));
    async function staysText(where: Parameters<typeof sees>[0], ...texts: string[]) {
      await sees(where, ...texts);
      await counts(page.locator("#planted"), 0);
    }
    await visit.region("LSPs").getByRole("link").click();
    await staysText(visit.details, lsp, `${a} → ${c} → ${b}`);
    await counts(visit.region("Map").getByText(b, { exact: true }), 1);
    await visit.press("BERO");
    await staysText(visit.details, `(${c})`);
    await page.getByRole("combobox", { name: "Find a router" }).fill(c);
    await page.keyboard.press("Enter");
    await sees(visit.details, `Router ${c}`);
    await page.reload();
    await visit.press("Start maintenance");
    await staysText(visit.details, "In maintenance");
    await page.goto(`${server.url}/#/link/${encodeURIComponent(link)}`);
    await visit.follow("What if it fails?");
    await staysText(visit.details, `Link ${link} fails`, lsp);
    await visit.follow("History");
    await staysText(page.getByRole("table"), lsp, c);

    const policy = (await fetch(server.url)).headers.get("Content-Security-Policy") ?? "";
    assert.match(policy, /default-src 'none'; script-src 'self';/);
    assert.doesNotMatch(policy, /unsafe|\*/);
  },
});
