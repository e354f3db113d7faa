import { useState } from "preact/hooks";
import type { Query } from "../api/client";
import { usePage } from "../api/hooks";
import type { Lsp } from "../api/types";
import { bandwidth, failureInText } from "../format";
import { type Graph, linksOf } from "../map/graph";
import { adjust, href, place, setting } from "../state/place";
import { AdminButton, Search, Select } from "../ui/controls";
import { ListPanel, Row } from "../ui/panels";
import { ATTENTION, BACKUP_STATES, type State } from "../ui/status";
import { AddLsp } from "./add-lsp";

const PAGE_SIZE = 100;

const FILTERS: Record<string, [string, Query]> = {
  "": ["All", {}],
  attention: ["Need attention", { needs_attention: true }],
  down: ["Down", { attention: "down" }],
  "locally-repaired": ["On backup", { attention: "locally-repaired" }],
  unprotected: ["Unprotected hop", { attention: "unprotected" }],
  degraded: ["Degraded", { attention: "degraded" }],
  detour: ["With detours", { method: "detour" }],
  bypass: ["With bypasses", { method: "bypass" }],
  none: ["No protection asked", { method: "none" }],
};
const ORDERS: Record<string, string> = { "": "Worst first", name: "By name", bandwidth: "By bandwidth" };

/** The gravest of what the plan says and what its routers report. */
export function stateOf({ attention, method, observed }: Lsp): State {
  if (attention === "down" || attention === "locally-repaired") return ATTENTION[attention];
  const reports = (state: string) => observed?.backups.some((backup) => backup.state === state);
  if (observed?.state === "down") return ["bad", "Reported down"];
  if (reports("in-use")) return ATTENTION["locally-repaired"];
  if (reports("failed")) return ["bad", "Backup failed"];
  if (attention === "none" && reports("deviated")) return BACKUP_STATES.deviated;
  return attention === "none" && method === "none" ? ["plain", "No protection asked"] : ATTENTION[attention];
}

export function LspList({ graph }: { graph: Graph }) {
  const [adding, setAdding] = useState(false);
  const { view, name } = place.value;
  const element =
    view === "link" || view === "node" || view === "srlg" ? ({ kind: view, name } as const) : undefined;
  const scope = element && linksOf(graph, element).length > 0 ? element : undefined;
  const query = {
    ...FILTERS[setting("show")]?.[1],
    ...(scope && { [scope.kind]: name }),
    q: setting("q"),
    sort: (setting("sort") in ORDERS && setting("sort")) || "attention",
    brief: true,
  };
  const page = usePage<Lsp>("lsps", "lsps", query, PAGE_SIZE, "activity");
  const filtered = scope || setting("q") || setting("show");
  return (
    <>
      <ListPanel
        title="LSPs"
        page={page}
        empty={
          filtered ? "No LSP matches." : "There is no LSP yet. Add one, or drop a list of them on this page."
        }
        action={
          <AdminButton icon="plus" onClick={() => setAdding(true)}>
            Add LSP
          </AdminButton>
        }
        filters={
          <>
            <Search label="Search LSPs" value={setting("q")} onInput={(q) => adjust({ q })} />
            <Select
              label="Show"
              options={Object.fromEntries(Object.entries(FILTERS).map(([key, [text]]) => [key, text]))}
              value={setting("show")}
              onChange={(show) => adjust({ show })}
            />
            <Select
              label="Order"
              options={ORDERS}
              value={setting("sort")}
              onChange={(sort) => adjust({ sort })}
            />
            {scope && <p class="hint clip">Only those on {failureInText(scope)}</p>}
          </>
        }
      >
        {(lsp) => {
          const [tone, text] = stateOf(lsp);
          return (
            <Row
              key={lsp.name}
              href={href("lsp", lsp.name)}
              current={view === "lsp" && name === lsp.name}
              tone={tone}
              title={lsp.name}
              aside={lsp.bandwidth > 0 && bandwidth(lsp.bandwidth)}
              note={`${text} · ${lsp.from} → ${lsp.to}`}
            />
          );
        }}
      </ListPanel>
      {adding && <AddLsp graph={graph} onClose={() => setAdding(false)} />}
    </>
  );
}
