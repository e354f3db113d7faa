// The demo's real failures: breaking something in the lab, and watching repair and replanning.
import { pathTo, request } from "../api/client";
import { useGet } from "../api/hooks";
import type { Failure, Observed, Page, Summary } from "../api/types";
import { count, failureName, number } from "../format";
import { type Graph, linksOf } from "../map/graph";
import { mergeRoutes, trafficStrokes, useScene } from "../map/scene";
import { failureId, href } from "../state/place";
import { ActionButton } from "../ui/controls";
import { Detail, Figures, Section } from "../ui/panels";
import { Badge, Notice } from "../ui/status";
import { RecentChanges } from "./history";

export function FailForReal({ failures }: { failures: Failure[] }) {
  const breakAll = () => Promise.all(failures.map((body) => request("POST", "demo/failures", { body })));
  return (
    <div class="actions">
      <ActionButton icon="bolt" look="danger" action={breakAll}>
        Fail it for real
      </ActionButton>
      <span class="hint">in the simulated routers</span>
    </div>
  );
}

export function LabFailure({
  graph,
  summary,
  failures,
}: {
  graph: Graph;
  summary: Summary;
  failures: Failure[];
}) {
  const repaired = useGet<Page<"lsps", Observed>>("pcep/lsps?backup=in-use&limit=1000", "activity").data;
  const links = failures.flatMap((failure) => linksOf(graph, failure));
  const known = links.every(({ up, a, b }) => !up || !a.up || !b.up);
  const inUse =
    repaired?.lsps.flatMap(({ backups }) => backups.filter(({ state }) => state === "in-use")) ?? [];
  useScene(
    () => ({
      failures,
      quiet: inUse.length > 0,
      strokes: trafficStrokes(
        mergeRoutes(inUse.map(({ route }) => route)).map((way) => ({ ...way, amount: way.users.length })),
      ),
      focus: { key: `what if ${failures.map(failureId)}`, nodes: [] },
      legend: { traffic: inUse.length ? "Backup in use" : "" },
    }),
    [repaired, failures.map(failureId).join("\n")],
  );
  const backups = summary.pcep?.backups;
  const awaited = (backups?.planned ?? 0) + (backups?.sent ?? 0);
  const mendAll = () =>
    Promise.all(failures.map(({ kind, name }) => request("DELETE", pathTo(`demo/failures/${kind}`, name))));

  function stage() {
    const onBackups = count(repaired?.total ?? 0, "LSP");
    if (!known)
      return (
        <Notice tone="busy">
          Routers have put {onBackups} on their backups. Byway has not been told yet.
        </Notice>
      );
    if (awaited > 0)
      return <Notice tone="busy">Byway has replanned, and the routers are signalling the new paths.</Notice>;
    if (inUse.length > 0)
      return <Notice tone="busy">Byway has replanned. Still on their backups: {onBackups}.</Notice>;
    return <Notice tone="good">Byway has replanned, and no traffic is on a backup any more.</Notice>;
  }

  return (
    <Detail
      kind="Live, in the lab"
      title={`${failures.map(failureName).join(" and ")} failed`}
      back={href("what-if")}
      badges={<Badge state={["bad", "Broken"]} />}
    >
      <div class="actions">
        <ActionButton look="primary" action={mendAll}>
          Mend it
        </ActionButton>
      </div>
      <div role="status">{stage()}</div>
      <Figures
        figures={{
          "On backup": number(repaired?.total ?? 0),
          "LSPs down": number(summary.attention.down),
          Confirmed: number((backups?.confirmed ?? 0) + (backups?.["in-use"] ?? 0)),
        }}
      />
      <Section title="As it happens">
        <RecentChanges inDemo />
      </Section>
    </Detail>
  );
}
