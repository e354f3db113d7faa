// What needs attention, worst first.
import { get, withQuery } from "../api/client";
import { useGet, useLoaded } from "../api/hooks";
import type { Attention, Failure, Lsp, Observed, Page, Srlg, Summary } from "../api/types";
import { count, failureName, number, percent, sentence } from "../format";
import { booked, type Graph } from "../map/graph";
import { href, whatIfHref } from "../state/place";
import type { RowProps } from "../ui/panels";
import type { Tone } from "../ui/status";

/** Of each kind of trouble, so that one kind cannot crowd out the others. */
const MOST_OF_A_KIND = 3;

/** The first few of a kind, and a row that leads to the rest. */
function some(rows: RowProps[], total: number, state: string, target?: string): RowProps[] {
  const shown = rows.slice(0, MOST_OF_A_KIND);
  const more = total - shown.length;
  const next = target ?? rows[MOST_OF_A_KIND]?.href ?? href("");
  return more > 0
    ? [
        ...shown,
        { title: `And ${number(more)} more`, aside: sentence(state), tone: rows[0]?.tone, href: next },
      ]
    : shown;
}

/** Asks only for the kinds of trouble that the summary counts. */
async function loadTroubles({ attention, pcep }: Summary, signal: AbortSignal) {
  const first = async <Item>(path: string, total: number | undefined, query: Record<string, string>) =>
    total
      ? get<Page<"lsps", Item>>(withQuery(path, { ...query, limit: MOST_OF_A_KIND }), signal)
      : { total: 0, lsps: [] };
  const planned = (kind: Attention) =>
    first<Lsp>("lsps", attention[kind], { attention: kind, sort: "attention", brief: "true" });
  const reported = (backup: "in-use" | "failed" | "deviated") =>
    first<Observed>("pcep/lsps", pcep?.backups[backup], { backup });
  const inState = (state: string) => first<Observed>("pcep/lsps", pcep?.lsps[state], { state });
  return Promise.all([
    Promise.all([planned("down"), planned("locally-repaired"), planned("unprotected"), planned("degraded")]),
    Promise.all([inState("down"), reported("in-use"), reported("failed"), reported("deviated")]),
  ]);
}

/** Leaves out the LSPs that are listed already, under a graver trouble. */
function eachOnce(rows: RowProps[]): RowProps[] {
  const isLsp = (row: RowProps) => row.href === href("lsp", row.title);
  return rows.filter((row, i) => !isLsp(row) || rows.findIndex((other) => other.href === row.href) === i);
}

function plannedRows(page: Page<"lsps", Lsp>, tone: Tone, state: string): RowProps[] {
  const rows = page.lsps.map(({ name, attention_reason }) => ({
    tone,
    title: name,
    aside: sentence(state),
    note: sentence(attention_reason ?? ""),
    href: href("lsp", name),
  }));
  return some(rows, page.total, state, href("", "", { show: page.lsps[0]?.attention, q: "" }));
}

function reportedRows(page: Page<"lsps", Observed>, tone: Tone, state: string, backup?: string): RowProps[] {
  const rows = page.lsps.map(({ name, kind, error, backups }) => {
    const plrs = backups.filter((each) => each.state === backup).map(({ plr }) => plr);
    return {
      tone,
      title: name,
      aside: sentence(state),
      note: sentence(error ?? (plrs.length ? `reported at ${plrs.join(", ")}` : "")),
      href: href(kind === "bypass" ? "bypasses" : "lsp", name),
    };
  });
  const target = href("sessions", "", { reports: backup ? `backup:${backup}` : "state:down" });
  return some(rows, page.total, state, target);
}

function elementRows(
  elements: Failure[],
  tone: Tone,
  state: string,
  note?: (name: string) => string,
): RowProps[] {
  const rows = elements.map((element) => ({
    tone,
    title: failureName(element),
    aside: sentence(state),
    note: note?.(element.name),
    href: href(element.kind, element.name),
  }));
  return some(rows, rows.length, state);
}

function networkRows(graph: Graph, drainingSrlgs: Srlg[]) {
  const nodes = [...graph.nodes.values()].map((node) => ({ ...node, kind: "node" as const }));
  const links = [...graph.links.values()].map(({ name, up, draining, directions }) => ({
    name,
    up,
    draining,
    kind: "link" as const,
    load: booked({ directions }),
  }));
  const srlgs = drainingSrlgs.map(({ srlg }) => ({ kind: "srlg" as const, name: String(srlg) }));
  const overloaded = links.filter(({ load }) => load > 1).sort((a, b) => b.load - a.load);
  const loadNote = (name: string) =>
    `Its worst failure would fill it to ${percent(overloaded.find((link) => link.name === name)?.load ?? 0)}`;
  const elements = [...nodes, ...links];
  return {
    down: elementRows(
      elements.filter(({ up }) => !up),
      "bad",
      "down",
    ),
    overloaded: elementRows(overloaded, "warn", "overbooked", loadNote),
    draining: elementRows(
      [...elements.filter(({ draining }) => draining), ...srlgs],
      "plain",
      "in maintenance",
    ),
  };
}

function sessionRows({ pcep, feed }: Summary): RowProps[] {
  const target = href("sessions");
  const stale = pcep?.lsps.stale ?? 0;
  const rows: (RowProps | false | undefined)[] = [
    feed?.stale && {
      tone: "warn",
      title: "The topology is stale",
      note: "BGP-LS has not confirmed it",
      href: target,
    },
    stale > 0 && {
      tone: "warn",
      title: "PCEP session lost",
      note: `${count(stale, "LSP")} no longer reported`,
      href: target,
    },
    pcep?.paused && {
      tone: "warn",
      title: "Updates are paused",
      note: `${count(pcep.pending, "message")} held back`,
      href: target,
    },
  ];
  return rows.filter((row) => !!row);
}

/** `broken` is what has failed in the demo's lab. */
export function useTroubles(graph: Graph, summary: Summary, broken: Failure[]) {
  const counts = JSON.stringify([summary.attention, summary.pcep?.backups, summary.pcep?.lsps]);
  const { data, error } = useLoaded(counts, (signal) => loadTroubles(summary, signal));
  const srlgs = useGet<Page<"srlgs", Srlg>>("srlgs?draining=true").data?.srlgs;
  if (!data) return { error };
  const network = networkRows(graph, srlgs ?? []);
  const [[down, repaired, unprotected, degraded], [reportedDown, inUse, failed, deviated]] = data;
  const rows: RowProps[] = [
    // Causes come before their effects.
    ...broken.map((failure) => ({
      tone: "bad" as const,
      title: failureName(failure),
      aside: "Broken in the lab",
      href: whatIfHref([failure]),
    })),
    ...network.down.filter(({ title }) => !broken.some((failure) => failureName(failure) === title)),
    ...plannedRows(down, "bad", "down"),
    ...reportedRows(reportedDown, "bad", "reported down"),
    ...plannedRows(repaired, "busy", "on backup"),
    ...reportedRows(inUse, "busy", "backup in use", "in-use"),
    ...reportedRows(failed, "bad", "backup failed", "failed"),
    ...plannedRows(unprotected, "bad", "unprotected hop"),
    ...network.overloaded,
    ...sessionRows(summary),
    ...reportedRows(deviated, "warn", "deviated", "deviated"),
    ...plannedRows(degraded, "warn", "degraded"),
    ...network.draining,
  ];
  return { data: eachOnce(rows) };
}
