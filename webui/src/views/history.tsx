// What changed, and why.
import { withQuery } from "../api/client";
import { useGet } from "../api/hooks";
import type { History, HistoryEntry } from "../api/types";
import { clock, sentence } from "../format";
import { adjust, href, setting } from "../state/place";
import { Select } from "../ui/controls";
import { LinkTo, Table } from "../ui/panels";
import { Pending } from "../ui/status";

const PAGE_SIZE = 100;
const RECENT = 6;

const KINDS: Record<string, string> = {
  "": "Everything",
  plan: "Plan",
  request: "Request",
  lsp: "LSP",
  link: "Link",
  node: "Router",
  srlg: "SRLG",
  feedback: "Feedback",
  "pcep-session": "PCEP session",
  "pcep-update": "PCEP update",
  "pcep-error": "PCEP error",
  "pcep-pause": "PCEP pause",
  "bgp-session": "BGP-LS session",
  feed: "Topology feed",
  demo: "Lab",
};

function causesOf({ details }: HistoryEntry): string {
  return details.causes?.join("; ") ?? "";
}

/** Plans with their causes tell the story; the entries of single LSPs would bury it. */
export function RecentChanges({ inDemo }: { inDemo: boolean }) {
  const latest = (kind: string) => withQuery("history", { kind, limit: RECENT });
  const plans = useGet<History>(latest("plan"), "activity");
  // To find no entry of a kind, the server must read its whole history.
  const lab = useGet<History>(inDemo ? latest("demo") : undefined, "activity");
  const entries = [plans, lab].flatMap(({ data }) => data?.entries ?? []).sort((a, b) => b.id - a.id);
  return (
    <>
      <Pending resource={plans} />
      <ol class="timeline">
        {entries.slice(0, RECENT).map((entry) => (
          <li key={entry.id}>
            <time dateTime={entry.time}>{clock(entry.time)}</time>
            <div>
              {entry.summary}
              <p class="note">{causesOf(entry)}</p>
            </div>
          </li>
        ))}
      </ol>
    </>
  );
}

export function HistoryPage() {
  const [kind, before] = [setting("kind"), setting("before")];
  const resource = useGet<History>(withQuery("history", { kind, before, limit: PAGE_SIZE }), "activity");
  const older = resource.data?.next_before;
  return (
    <div class="page">
      <section class="card">
        <header>
          <h2>History</h2>
          <Select
            label="Show"
            options={KINDS}
            value={kind}
            onChange={(value) => adjust({ kind: value, before: "" })}
          />
        </header>
        <Pending resource={resource} />
        {resource.data?.entries.length === 0 ? (
          <p class="hint">Nothing of this kind has happened.</p>
        ) : (
          <Table label="History" columns={["Time", "Version", "Kind", "Subject", "What happened"]}>
            {resource.data?.entries.map((entry) => (
              <tr key={entry.id}>
                <td>
                  <time dateTime={entry.time}>{clock(entry.time)}</time>
                </td>
                <td>{entry.version}</td>
                <td>{KINDS[entry.kind] ?? sentence(entry.kind)}</td>
                <td>
                  {["lsp", "link", "node", "srlg"].includes(entry.kind) && entry.subject ? (
                    <LinkTo view={entry.kind} name={entry.subject} />
                  ) : (
                    entry.subject
                  )}
                </td>
                <td class="wide">
                  {entry.kind === "plan" ? <b>{entry.summary}</b> : entry.summary}
                  <p class="hint">{causesOf(entry)}</p>
                </td>
              </tr>
            ))}
          </Table>
        )}
        <div class="actions">
          {before && (
            <a class="button" href={href("history", "", { kind })}>
              Newest
            </a>
          )}
          {older && (
            <a class="button" href={href("history", "", { kind, before: older })}>
              Older
            </a>
          )}
        </div>
      </section>
    </div>
  );
}
