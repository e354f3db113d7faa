// The four figures that say how well the network is protected.
import type { ComponentChildren } from "preact";
import { useGet } from "../api/hooks";
import type { Comparison, FailureOutcome, Page, Pcep, Summary } from "../api/types";
import { bandwidth, count, failureName, number, percent } from "../format";
import { href, whatIfHref } from "../state/place";
import { Icon } from "../ui/icons";
import { Meter, type Tone } from "../ui/status";

interface TileProps {
  title: string;
  value?: string;
  unit?: string;
  tone?: Tone;
  target: string;
  parts?: Record<string, number>;
  children: ComponentChildren;
}

function Tile({ title, value, unit, tone, target, parts, children }: TileProps) {
  return (
    <a class="tile" href={target}>
      <h2>{title}</h2>
      <p class="value">
        <b>{value ?? "–"}</b> {unit}
      </p>
      {tone && (
        <span class={`tone ${tone}`}>
          <Icon name={tone} />
        </span>
      )}
      <Meter parts={parts ?? {}} />
      <p class="hint">{children}</p>
    </a>
  );
}

function Coverage({ summary: { plan, attention } }: { summary: Summary }) {
  const tile = { title: "Coverage", target: href("", "", { show: "attention" }) };
  const { hops, node_protected: node, link_protected: link, unprotected } = plan;
  if (hops === 0) return <Tile {...tile}>No routed LSP asks for protection</Tile>;
  const broken = attention.down + attention["locally-repaired"];
  return (
    <Tile
      {...tile}
      value={percent((node + link) / hops, 1)}
      unit={`of ${count(hops, "hop")} protected`}
      tone={broken > 0 ? "bad" : unprotected > 0 ? "warn" : "good"}
      parts={{ accent: node / hops, soft: link / hops, bad: unprotected / hops }}
    >
      {broken > 0 && `${count(broken, "LSP")} without a path · `}
      {number(node)} node · {number(link)} link · {number(unprotected)} unprotected
    </Tile>
  );
}

function Savings({ detourLsps }: { detourLsps: number }) {
  const { data, error } = useGet<{ comparison: Comparison }>("summary?compare=true");
  const { detours, bypasses } = data?.comparison ?? {};
  // The server compares a sample of many detour LSPs, but all bypasses.
  const scale = detours?.sampled ? detourLsps / detours.lsps : 1;
  const reserved = (by: "planned" | "local") =>
    scale * (detours?.[by].bandwidth ?? 0) + (bypasses?.[by].spare_bandwidth ?? 0);
  // LSPs without bandwidth reserve nothing, so there the links are counted.
  const inLinks = reserved("local") === 0;
  const cost = (by: "planned" | "local") =>
    inLinks ? Math.round(scale * (detours?.[by].links ?? 0)) : reserved(by);
  const shown = inLinks ? number : bandwidth;
  const tile = {
    title: inLinks && detours ? "Detour links saved" : "Bandwidth saved",
    target: href(bypasses ? "bypasses" : ""),
  };
  if (cost("local") === 0) {
    return <Tile {...tile}>{error?.message ?? (data ? "No backup reserves anything" : "Comparing…")}</Tile>;
  }
  const saved = 1 - cost("planned") / cost("local");
  return (
    <Tile
      {...tile}
      value={percent(Math.abs(saved))}
      unit={`${saved < 0 ? "more" : "less"} than routers alone`}
      parts={{ soft: Math.min(1, 1 - saved), saved }}
    >
      {shown(cost("planned"))} against {shown(cost("local"))}
      {detours?.sampled && `, estimated from ${count(detours.lsps, "LSP")}`}
    </Tile>
  );
}

function FullestLink({ summary: { plan } }: { summary: Summary }) {
  const local = useGet<{ comparison: Comparison }>("summary?compare=true").data?.comparison.bypasses?.local;
  const { peak, peak_utilisation: fullest = 0, unrouted } = plan;
  const tile = { title: "Fullest link", target: href("bypasses") };
  if (!peak) return <Tile {...tile}>No link with a bandwidth carries traffic</Tile>;
  const isCalm = !plan.failures_above_ceiling && !plan.losing_failures && unrouted === 0;
  return (
    <Tile
      {...tile}
      value={percent(fullest)}
      unit="in the worst failure"
      tone={fullest > 1 ? "bad" : isCalm ? "good" : "warn"}
      parts={{ [fullest > 1 ? "bad" : "accent"]: Math.min(1, fullest) }}
    >
      {unrouted > 0 && `Without ${count(unrouted, "unrouted LSP")} · `}
      {local ? `${percent(local.peak_utilisation)} with routers alone` : "Comparing…"}
    </Tile>
  );
}

function WorstFailure({ lsps }: { lsps: number }) {
  const { data, error } = useGet<Page<"failures", FailureOutcome>>("failures?limit=1");
  const worst = data?.failures[0];
  const tile = { title: "Worst single failure", target: whatIfHref(worst && lsps ? [worst] : []) };
  if (!worst || lsps === 0) {
    return (
      <Tile {...tile}>
        {error?.message ?? (data ? "There is no traffic to lose" : "Trying each failure…")}
      </Tile>
    );
  }
  const fullest = worst.fullest_link?.utilisation;
  const onlyOverloads = worst.lost === 0 && worst.overloaded_links > 0;
  return (
    <Tile
      {...tile}
      value={onlyOverloads ? count(worst.overloaded_links, "link") : count(worst.lost, "LSP")}
      unit={
        worst.lost > 0
          ? `lost, ${bandwidth(worst.lost_bandwidth)}`
          : onlyOverloads
            ? "overloaded, no LSP lost"
            : "lost"
      }
      tone={worst.lost + worst.overloaded_links > 0 ? "warn" : "good"}
      parts={{ bad: worst.lost / lsps, accent: worst.repaired / lsps }}
    >
      {failureName(worst)}
      {worst.repaired > 0 && ` · ${number(worst.repaired)} repaired`}
      {fullest !== undefined && ` · fullest link at ${percent(fullest)}`}
    </Tile>
  );
}

function Confirmed({ pcep, planned }: { pcep?: Pcep; planned: number }) {
  const tile = { title: "Confirmed by routers", target: href("sessions") };
  const watched = Object.values(pcep?.backups ?? {}).reduce((sum, backups) => sum + backups, 0);
  if (!pcep || watched === 0) {
    return (
      <Tile {...tile} unit={`of ${count(planned, "planned backup")}`}>
        {pcep?.listen ? "No router has reported a backup yet" : "PCEP is off, so no router reports"}
      </Tile>
    );
  }
  const { confirmed, "in-use": inUse, deviated, failed } = pcep.backups;
  // A broken LSP has no plan any more, but its routers still report their backups.
  const total = Math.max(planned, watched);
  const waiting = total - confirmed - inUse - deviated - failed;
  const others = { "in use": inUse, deviated, failed, "not yet reported": waiting };
  return (
    <Tile
      {...tile}
      value={number(confirmed + inUse)}
      unit={`of ${count(total, "planned backup")}`}
      tone={failed > 0 ? "bad" : deviated > 0 ? "warn" : inUse > 0 ? "busy" : waiting > 0 ? "plain" : "good"}
      parts={{ accent: confirmed / total, busy: inUse / total, warn: deviated / total, bad: failed / total }}
    >
      {Object.entries(others)
        .flatMap(([state, backups]) => (backups > 0 ? `${number(backups)} ${state}` : []))
        .join(" · ") || `All as planned, over ${count(pcep.sessions, "PCEP session")}`}
    </Tile>
  );
}

export function Headlines({ summary }: { summary: Summary }) {
  const { plan } = summary;
  return (
    <section class="headlines" aria-label="Headline figures">
      <Coverage summary={summary} />
      {plan.bypass_objective === "headroom" && plan.bypasses > 0 ? (
        <FullestLink summary={summary} />
      ) : (
        <Savings detourLsps={plan.detour_lsps} />
      )}
      <WorstFailure lsps={plan.lsps} />
      <Confirmed pcep={summary.pcep} planned={plan.node_protected + plan.link_protected} />
    </section>
  );
}
