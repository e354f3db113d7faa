// The server's peers: PCEP head-ends, what they report, and BGP-LS speakers.
import { request } from "../api/client";
import { useGet, usePage } from "../api/hooks";
import type { Feed, Observed, Pcep, PcepSession, PendingMessage, Summary } from "../api/types";
import { clock, count, number, sentence } from "../format";
import { adjust, setting } from "../state/place";
import { ActionButton, Pager, Select } from "../ui/controls";
import { LinkTo, Table } from "../ui/panels";
import { BACKUP_STATES, Badge, Notice, Pending, type State, Warnings } from "../ui/status";

const PAGE_SIZE = 12;

const REPORTS = {
  "": "All",
  "backup:in-use": "A backup in use",
  "backup:deviated": "A backup deviated",
  "backup:failed": "A backup failed",
  "state:down": "Down",
  "state:stale": "Stale",
  "state:unmapped": "Outside the network",
  "state:unsupported": "Not RSVP-TE",
};

function condition(state: string): State {
  if (state === "up" || state === "established") return ["good", sentence(state)];
  return [["closed", "down", "idle"].includes(state) ? "bad" : "plain", sentence(state)];
}

function abilities({ stateful, updates, initiation, bero, tls }: PcepSession): string {
  const all = { stateful, updates, initiation, BERO: bero, TLS: tls };
  return sentence(
    Object.entries(all)
      .flatMap(([name, has]) => (has ? name : []))
      .join(", ") || "requests only",
  );
}

function HeldMessages() {
  const page = usePage<PendingMessage>("pcep/pending", "messages", {}, PAGE_SIZE, "activity");
  return (
    <>
      <Notice tone="warn">Updates are paused: {count(page.paging.total, "message")} held back.</Notice>
      {page.data?.map(({ action, name, peer, text }) => (
        <details key={`${action} ${name} ${peer}`}>
          <summary>
            {sentence(action)} {name}, on {peer}
          </summary>
          <pre>{text}</pre>
        </details>
      ))}
      <Pager paging={page.paging} />
    </>
  );
}

function PcepSessions({ pcep }: { pcep: Pcep }) {
  const page = usePage<PcepSession>("pcep/sessions", "sessions", {}, PAGE_SIZE, "activity");
  return (
    <section class="card" aria-label="PCEP">
      <header>
        <h2>PCEP</h2>
        <span class="hint">
          {count(pcep.sessions, "session")} up · listening on {pcep.listen}
        </span>
        <ActionButton
          icon="pause"
          action={() => request("PATCH", "pcep", { body: { paused: !pcep.paused } })}
        >
          {pcep.paused ? "Resume updates" : "Pause updates"}
        </ActionButton>
      </header>
      {pcep.paused && <HeldMessages />}
      <Pending resource={page} />
      {page.data?.length === 0 ? (
        <p class="hint">No head-end has connected yet.</p>
      ) : (
        <Table label="PCEP sessions" columns={["Router", "State", "Address", "Since", "LSPs", "Abilities"]}>
          {page.data?.map((session) => (
            <tr key={`${session.peer} ${session.address} ${session.since_unix_ms}`}>
              <td>{session.node ? <LinkTo view="node" name={session.node} /> : session.peer}</td>
              <td>
                <Badge state={condition(session.state)} />
              </td>
              <td>{session.address}</td>
              <td>{clock(session.since_unix_ms)}</td>
              <td>{number(session.lsps)}</td>
              <td class="wide">
                {abilities(session)}
                <p class="shortfall">{sentence(session.error ?? "")}</p>
              </td>
            </tr>
          ))}
        </Table>
      )}
      <Pager paging={page.paging} />
    </section>
  );
}

function Reports() {
  const filter = setting("reports") in REPORTS ? setting("reports") : "";
  const query = Object.fromEntries([filter.split(":")]);
  const page = usePage<Observed>("pcep/lsps", "lsps", query, PAGE_SIZE, "activity");
  return (
    <section class="card" aria-label="Reports">
      <header>
        <h2>What routers report</h2>
        <Select label="Show" options={REPORTS} value={filter} onChange={(reports) => adjust({ reports })} />
      </header>
      <Pending resource={page} />
      {page.data?.length === 0 ? (
        <p class="hint">Nothing of this kind.</p>
      ) : (
        <Table label="Reported LSPs" columns={["LSP or bypass", "State", "Head-end", "Plan", "Backups"]}>
          {page.data?.map(({ name, kind, state, head_end, delivery, backups, error }) => (
            <tr key={`${kind} ${head_end} ${name}`}>
              <td>
                <LinkTo view={kind === "bypass" ? "bypasses" : "lsp"} name={name} />
              </td>
              <td>
                <Badge state={condition(state)} />
              </td>
              <td>{head_end}</td>
              <td>{sentence(delivery.replace("-", " "))}</td>
              <td class="wide">
                <div class="badges">
                  {Object.entries(BACKUP_STATES).map(([key, [tone, text]]) => {
                    const total = backups.filter((backup) => backup.state === key).length;
                    return total > 0 && <Badge key={key} state={[tone, `${total} ${text.toLowerCase()}`]} />;
                  })}
                </div>
                <p class="shortfall">{sentence(error ?? "")}</p>
              </td>
            </tr>
          ))}
        </Table>
      )}
      <Pager paging={page.paging} />
    </section>
  );
}

function BgpSessions() {
  const resource = useGet<Feed>("feed", "activity");
  const feed = resource.data;
  return (
    <section class="card" aria-label="BGP-LS">
      <header>
        <h2>BGP-LS</h2>
        {feed?.listen && <span class="hint">Listening on {feed.listen}</span>}
      </header>
      <Pending resource={resource} />
      {feed?.stale && <Notice tone="warn">The topology is stale: Byway plans on what it last heard.</Notice>}
      {!!feed?.damped_links.length && (
        <Notice tone="warn">Held down for flapping: {feed.damped_links.join(", ")}</Notice>
      )}
      <Warnings list={feed?.warnings} />
      {feed?.peers.length === 0 ? (
        <p class="hint">No speaker has connected yet.</p>
      ) : (
        <Table label="BGP-LS sessions" columns={["Peer", "State", "AS", "Router ID", "Since", "Topology"]}>
          {feed?.peers.map((peer) => (
            <tr key={`${peer.address} ${peer.identifier}`}>
              <td>{peer.address}</td>
              <td>
                <Badge state={condition(peer.state)} />
              </td>
              <td>{peer.asn}</td>
              <td>{peer.identifier}</td>
              <td>{peer.since_unix_ms !== undefined && clock(peer.since_unix_ms)}</td>
              <td class="wide">
                {sentence(peer.sync)}: {count(peer.routes, "route")}
                {peer.stale_routes > 0 && `, ${number(peer.stale_routes)} of them stale`}
                <p class="shortfall">{sentence(peer.last_error ?? "")}</p>
              </td>
            </tr>
          ))}
        </Table>
      )}
    </section>
  );
}

function Off({ title, flags, purpose }: { title: string; flags: string; purpose: string }) {
  return (
    <section class="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        <Badge state={["plain", "Off"]} />
      </header>
      <p class="hint">
        Start <code>byway serve</code> with <code>{flags}</code> to {purpose}.
      </p>
    </section>
  );
}

export function Sessions({ summary: { pcep, feed } }: { summary: Summary }) {
  return (
    <div class="page">
      {pcep?.listen ? (
        <PcepSessions pcep={pcep} />
      ) : (
        <Off
          title="PCEP"
          flags="--pcep ADDR:PORT"
          purpose="send plans to head-ends and hear what they set up"
        />
      )}
      {feed ? (
        <BgpSessions />
      ) : (
        <Off title="BGP-LS" flags="--bgp ADDR:PORT --asn N" purpose="learn the network from its routers" />
      )}
      {Object.values(pcep?.lsps ?? {}).some((total) => total > 0) && <Reports />}
    </div>
  );
}
