// With routers: the demo's lab, reports that depart from the plan, and a BGP-LS peer.
import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import type { Feed, Summary } from "../src/api/types";
import { counts, eventually, flows, sees } from "./browser";

/** RFC 4271: an OPEN of AS 65000 and identifier 192.0.2.7 that offers BGP-LS (RFC 9552), then a KEEPALIVE. */
const MARKER = "ff".repeat(16);
const BGP_GREETING = `${MARKER}00250104fde800b4c0000207080206010440040047${MARKER}001304`;

flows("Routers", {
  async "in the demo a link fails for real, is repaired, replanned round and mended"(visit) {
    const { url } = await visit.start("demo", "backbone");
    await visit.page.goto(`${url}/#/link/London-Paris`);
    await sees(visit.tile("Confirmed by routers"), /([1-9]\d+) of \1 planned backups/);
    await visit.follow("What if it fails?");
    await visit.press("Fail it for real");
    await sees(visit.details, "Link London-Paris failed", /On backup [1-9]/);
    await sees(visit.details, "Byway has replanned, and no traffic is on a backup", "rerouted");
    await visit.press("Mend it");
    await sees(visit.details, "Link London-Paris fails");
    await counts(visit.page.getByRole("button", { name: "Fail it for real" }), 1);
  },

  async "PCEP sessions are listed, and a pause shows what it holds back"(visit) {
    const server = await visit.start("demo", "draft02-figure");
    await visit.page.goto(`${server.url}/#/sessions`);
    await sees(visit.page.getByRole("table", { name: "PCEP sessions" }), /A Up .* BERO/);
    await sees(visit.region("Reports"), "A-to-D Up", "3 confirmed");
    await sees(visit.region("BGP-LS"), "Off");
    await visit.press("Pause updates");
    await sees(visit.region("PCEP"), "Updates are paused");
    await server.api("lsps", "POST", { name: "later", from: "A", to: "H" });
    await sees(visit.region("PCEP"), "1 message held back", "Initiate later");
    await visit.press("Resume updates");
    await sees(visit.region("Reports"), "later Up");
  },

  async "a backup that departs from the plan is marked, on the map and in words"(visit) {
    const server = await visit.open("lsp/A-to-D", "--network", "draft02-figure");
    const backups = [
      { plr: "A", links: ["A-F", "F-G", "G-H", "H-D"] },
      { plr: "B", links: ["B-I", "I-J", "J-D"] },
    ];
    await server.api("lsps/A-to-D/reports", "POST", { backups });
    await sees(visit.details, "A Confirmed", "B Deviated", "Reported instead: B → I → J → D");
    await visit.draws("deviation", ["B-I", "I-J", "J-D"]);
    await visit.follow("Overview");
    await sees(visit.details, "A-to-D Deviated Reported at B");
  },

  async "an LSP that is down in the plan and on its router needs attention once"(visit) {
    const server = await visit.start("demo", "draft02-figure");
    const reported = (state: string) =>
      eventually(async () => assert.equal((await server.api<Summary>("summary")).pcep?.lsps[state], 1));
    await reported("up");
    await server.api("demo/failures", "POST", { kind: "node", name: "D" });
    await reported("down");
    await eventually(async () => assert.equal((await server.api<Summary>("summary")).attention.down, 1));
    await visit.page.goto(server.url);
    await sees(visit.details, "A-to-D Down");
    await counts(visit.details.getByRole("link", { name: "A-to-D" }), 1);
  },

  async "a BGP-LS peer shows when it connects"(visit) {
    const server = await visit.open("sessions", "--bgp", "127.0.0.1:0", "--asn", "65000");
    await sees(visit.region("BGP-LS"), "No speaker has connected");
    const { listen = "" } = await server.api<Feed>("feed");
    const peer = connect(Number(listen.split(":")[1]), "127.0.0.1").resume();
    try {
      await once(peer, "connect");
      peer.write(Buffer.from(BGP_GREETING, "hex"));
      await sees(visit.region("BGP-LS"), "Established 65000 192.0.2.7");
    } finally {
      peer.destroy();
    }
  },
});
