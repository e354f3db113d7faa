// One LSP: each PLR's backup as planned and as reported, and as routers would choose it by themselves.
import { useMemo, useState } from "preact/hooks";
import { get, pathTo, request } from "../api/client";
import { useGet, useLoaded } from "../api/hooks";
import type { Bypass, Lsp, Observed, Protection, Strategy } from "../api/types";
import { bandwidth, count, routeText, sentence } from "../format";
import { useScene } from "../map/scene";
import { adjust, go, href, setting } from "../state/place";
import { ActionButton, AdminButton, Dialog, Switch } from "../ui/controls";
import { Detail, Facts, LinkTo, Rows } from "../ui/panels";
import { BACKUP_STATES, Badge, Notice, Pending, PROTECTS } from "../ui/status";
import { BeroView } from "./bero";
import { stateOf } from "./lsp-list";
import { backupLinks, deviation, type Hop, hopsOf, lspScene } from "./lsp-scene";

/** In routers; choosing a PLR shows all of its route. */
const LONGEST_ROUTE = 7;

const STRATEGIES: Record<Strategy, { name: string; meaning: string }> = {
  local: { name: "Routers alone", meaning: "Each PLR takes its own shortest way, blind to the others" },
  brro: { name: "With BRRO", meaning: "Each PLR knows the backups downstream of it, and joins them" },
  planned: { name: "Byway", meaning: "All backups are planned together" },
};

const DELIVERY: Record<Observed["delivery"], string> = {
  advice: "not delegated, so the plan is only advice",
  waiting: "the plan waits to be sent",
  held: "the plan is held back by the pause",
  sent: "the plan has been sent",
  "in-sync": "it has the current plan",
  refused: "it refused the plan",
};

async function loadLsp(name: string, signal: AbortSignal) {
  const lsp = await get<Lsp>(pathTo("lsps", name), signal);
  const names = lsp.backups?.flatMap(({ bypass }) => bypass ?? []) ?? [];
  return {
    lsp,
    bypasses: await Promise.all(names.map((each) => get<Bypass>(pathTo("bypasses", each), signal))),
  };
}

function HopRow({ hop, position, planned }: { hop: Hop; position: number; planned: boolean }) {
  const { backup, route, reported } = hop;
  const chosen = setting("plr") === backup.plr;
  const instead = deviation(hop);
  return (
    <li class="hop">
      <button type="button" aria-pressed={chosen} onClick={() => adjust({ plr: chosen ? "" : backup.plr })}>
        <span class="number">{position}</span>
        <b class="clip">{backup.plr}</b>
        {backup.protects === "none" ? (
          <Badge state={["bad", PROTECTS.none]} />
        ) : (
          reported && <Badge state={BACKUP_STATES[reported.state]} />
        )}
        {route && (
          <span class="note">
            {PROTECTS[backup.protects]}, merges at {route.nodes.at(-1)}
            <span class="route">{routeText(route, chosen ? undefined : LONGEST_ROUTE)}</span>
          </span>
        )}
      </button>
      {instead && (
        <p class="instead">
          Reported instead: {routeText(instead)}
          {reported?.off_map && " → outside the known network"}
        </p>
      )}
      {backup.bypass && planned && (
        <p class="hint">
          Through <LinkTo view="bypasses" name={backup.bypass} />
        </p>
      )}
      {backup.reason && <p class="shortfall">{sentence(backup.reason)}</p>}
    </li>
  );
}

function Removal({ lsp }: { lsp: Lsp }) {
  const [asking, setAsking] = useState(false);
  if (lsp.owner !== "operator")
    return <p class="hint">This LSP belongs to its router, and is removed there.</p>;
  return (
    <div class="actions">
      <AdminButton onClick={() => setAsking(true)}>Remove this LSP…</AdminButton>
      {asking && (
        <Dialog title={`Remove ${lsp.name}?`} onClose={() => setAsking(false)}>
          <p>Its backups go with it. If Byway set it up on its head-end, it is torn down there too.</p>
          <footer>
            <ActionButton
              look="danger"
              action={() => request("DELETE", pathTo("lsps", lsp.name)).then(() => go(href("")))}
            >
              Remove it
            </ActionButton>
          </footer>
        </Dialog>
      )}
    </div>
  );
}

function Troubles({ lsp: { name, attention, attention_reason, repair, observed, path } }: { lsp: Lsp }) {
  const moved =
    path && observed?.path?.links.length && observed.path.links.join("\n") !== path.links.join("\n");
  return (
    <>
      {attention === "down" && <Notice tone="bad">{attention_reason ?? "It has no route."}</Notice>}
      {repair && (
        <Notice tone="busy">
          Its path is broken. {repair.plrs.join(" and ")} turned the traffic aside: {routeText(repair)}
        </Notice>
      )}
      {moved && observed?.path ? (
        <Notice tone="warn">Its head-end reports another path: {routeText(observed.path)}</Notice>
      ) : null}
      {observed?.error && <Notice tone="warn">{observed.error}</Notice>}
      {observed?.backed_off && (
        <div class="actions">
          <Notice tone="warn">
            Routers kept departing from the plan, so Byway has stopped replanning it.
          </Notice>
          <ActionButton action={() => request("POST", `${pathTo("lsps", name)}/retry`)}>
            Try again
          </ActionButton>
        </div>
      )}
    </>
  );
}

export function LspDetail({ name }: { name: string }) {
  const resource = useLoaded(name, (signal) => loadLsp(name, signal), "activity");
  const lsp = resource.data?.lsp;
  const isProtected = !!lsp?.backups?.length;
  const others = useGet<Record<Strategy, Protection>>(
    isProtected ? `${pathTo("lsps", name)}/strategies` : undefined,
  );
  const hops = useMemo(
    () => ({
      local: others.data && hopsOf(others.data.local),
      brro: others.data && hopsOf(others.data.brro),
      planned: resource.data && hopsOf(resource.data, resource.data.lsp.observed?.backups),
    }),
    [resource.data, others.data],
  );
  const strategy =
    (["local", "brro"] as const).find((each) => isProtected && each === setting("by")) ?? "planned";
  const shown = hops[strategy];
  const plr = shown?.some(({ backup }) => backup.plr === setting("plr")) ? setting("plr") : "";
  // All three ways are kept in view, so that switching changes the routes and not the map.
  const everyHop = Object.values(hops).flatMap((each) => each ?? []);
  useScene(() => lsp && lspScene(lsp, shown ?? [], plr, everyHop), [hops, strategy, plr]);

  if (!lsp) {
    return (
      <Detail kind="LSP" title={name}>
        <Pending resource={resource} />
      </Detail>
    );
  }
  const option = (each: Strategy) => (
    <>
      {STRATEGIES[each].name} <b>{hops[each] ? count(backupLinks(hops[each]), "link") : "…"}</b>
    </>
  );
  const tab = isProtected && setting("tab") === "bero" ? "bero" : "";
  return (
    <Detail kind="LSP" title={name} badges={<Badge state={stateOf(lsp)} />}>
      <Troubles lsp={lsp} />
      <Facts
        facts={{
          Ends: (
            <>
              <LinkTo view="node" name={lsp.from} /> → <LinkTo view="node" name={lsp.to} />
              {lsp.path && `, ${count(lsp.path.links.length, "hop")}`}
            </>
          ),
          Bandwidth: bandwidth(lsp.bandwidth),
          Protection: { detour: "Detours", bypass: "Bypass tunnels", none: "None asked for" }[lsp.method],
          "Head-end says":
            lsp.observed && `${sentence(lsp.observed.state)}; ${DELIVERY[lsp.observed.delivery]}`,
          Path: !isProtected && lsp.path && routeText(lsp.path),
        }}
      />
      {isProtected && (
        <div class="tabs">
          <Switch
            label="Show"
            options={{ "": "Backups", bero: "BERO" }}
            value={tab}
            onChange={(to) => adjust({ tab: to, by: "" })}
          />
        </div>
      )}
      {tab === "bero" && <BeroView name={name} />}
      {isProtected && tab === "" && (
        <>
          <Switch
            label="Who chooses the backups"
            options={{ local: option("local"), brro: option("brro"), planned: option("planned") }}
            value={strategy}
            onChange={(by) => adjust({ by: by === "planned" ? "" : by })}
          />
          <p class="hint">
            {STRATEGIES[strategy].meaning}
            {strategy === "planned" && lsp.method === "detour" && lsp.optimal && ", and proven optimal"}
            {strategy === "planned" && lsp.method === "bypass" && ", with those of the other LSPs"}
            {shown &&
              `. The longest has ${count(Math.max(0, ...shown.map(({ route }) => route?.links.length ?? 0)), "hop")}.`}
          </p>
          {!shown && <Pending resource={others} />}
          <Rows>
            {shown?.map((hop, i) => (
              <HopRow key={hop.backup.plr} hop={hop} position={i + 1} planned={strategy === "planned"} />
            ))}
          </Rows>
        </>
      )}
      <Removal lsp={lsp} />
    </Detail>
  );
}
