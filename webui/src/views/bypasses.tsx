// Bypass tunnels: all of them, and one.
import { pathTo } from "../api/client";
import { useGet, usePage } from "../api/hooks";
import type { Bypass, Comparison, Summary } from "../api/types";
import { bandwidth, count, failureInText, number, percent, routeText } from "../format";
import type { Graph } from "../map/graph";
import { strokesOf, useScene } from "../map/scene";
import { adjust, href, place, setting, whatIfHref } from "../state/place";
import { Search, Select } from "../ui/controls";
import { Icon } from "../ui/icons";
import { Detail, Facts, Figures, LinkTo, ListPanel, Row, type RowProps, Rows, Section } from "../ui/panels";
import { Badge, Pending, PROTECTS, type State } from "../ui/status";

const PAGE_SIZE = 100;
const LINKS_SHOWN = 10;

function stateOf({ bandwidth_guaranteed, srlg_disjoint }: Bypass): State {
  if (!bandwidth_guaranteed) return ["warn", "Not guaranteed"];
  return srlg_disjoint ? ["good", "Guaranteed"] : ["warn", "Shares an SRLG"];
}

export function BypassRow({ bypass, ...rest }: { bypass: Bypass } & Partial<RowProps>) {
  const [tone, state] = stateOf(bypass);
  return (
    <Row
      href={href("bypasses", bypass.name)}
      current={place.value.view === "bypasses" && place.value.name === bypass.name}
      tone={tone}
      title={bypass.name}
      aside={bandwidth(bypass.bandwidth)}
      note={`${tone === "good" ? PROTECTS[bypass.protects] : state} · ${count(bypass.lsp_count, "LSP")}`}
      {...rest}
    />
  );
}

export function BypassList() {
  const [find, guaranteed] = [setting("find"), setting("guaranteed")];
  const page = usePage<Bypass>("bypasses", "bypasses", { q: find, guaranteed }, PAGE_SIZE);
  return (
    <ListPanel
      title="Bypasses"
      page={page}
      empty={find || guaranteed ? "No bypass matches." : "There are none."}
      filters={
        <>
          <Search label="Search bypasses" value={find} onInput={(text) => adjust({ find: text })} />
          <Select
            label="Show"
            options={{ "": "All", true: "Bandwidth guaranteed", false: "Not guaranteed" }}
            value={guaranteed}
            onChange={(value) => adjust({ guaranteed: value })}
          />
        </>
      }
    >
      {(bypass) => (
        <BypassRow
          key={bypass.name}
          bypass={bypass}
          href={href("bypasses", bypass.name, { find, guaranteed })}
        />
      )}
    </ListPanel>
  );
}

export function BypassOverview({ graph, summary: { plan } }: { graph: Graph; summary: Summary }) {
  useScene(() => ({}), []);
  const local = useGet<{ comparison: Comparison }>("summary?compare=true").data?.comparison.bypasses?.local;
  const compared: Record<string, string> =
    plan.bypass_objective === "headroom"
      ? {
          "Fullest link": percent(plan.peak_utilisation ?? 0),
          "Routers alone": local ? percent(local.peak_utilisation) : "…",
        }
      : {
          Spare: bandwidth(plan.spare_bandwidth),
          "Routers alone": local ? bandwidth(local.spare_bandwidth) : "…",
        };
  const largest = [...graph.links.values()]
    .flatMap(({ name, directions }) =>
      directions.filter(({ spare }) => spare > 0).map((way) => ({ name, ...way })),
    )
    .sort((a, b) => b.spare - a.spare)
    .slice(0, LINKS_SHOWN);
  return (
    <Detail kind="Facility backup" title="Bypass tunnels">
      <p class="hint">
        One tunnel protects all the LSPs over a link or through a router. Tunnels that never work at the same
        time share their spare bandwidth.
      </p>
      {plan.bypasses === 0 ? (
        <p class="invitation">
          No LSP asks for bypasses. Add one that does, or start Byway with <code>--method bypass</code>.
        </p>
      ) : (
        <>
          <Figures figures={{ Tunnels: number(plan.bypasses), ...compared }} />
          {plan.peak && <p class="hint">{plan.peak.explanation}</p>}
          <div class="actions">
            <a class="button primary" href={href("configuration")}>
              <Icon name="download" /> Router configuration
            </a>
          </div>
          <Section title="Most spare bandwidth">
            <Rows>
              {largest.map(({ name, from, to, spare, spare_for }) => (
                <Row
                  key={`${name} ${from}`}
                  href={href("link", name)}
                  title={`${from} → ${to}`}
                  aside={bandwidth(spare)}
                  note={spare_for && `Needed if ${failureInText(spare_for)} fails`}
                />
              ))}
            </Rows>
          </Section>
        </>
      )}
    </Detail>
  );
}

export function BypassDetail({ name }: { name: string }) {
  const resource = useGet<Bypass>(pathTo("bypasses", name));
  const bypass = resource.data;
  useScene(
    () =>
      bypass && {
        quiet: true,
        strokes: [
          { link: bypass.protected_link, from: bypass.plr, kind: "primary" },
          ...strokesOf([bypass.path], "backup"),
        ],
        pins: [
          { node: bypass.plr, text: "1" },
          { node: bypass.merge_point, merge: true },
        ],
        focus: { key: `bypass ${name}`, nodes: [...bypass.path.nodes, bypass.next_hop] },
        legend: { primary: "Protected link", backup: "Bypass", plr: "PLR", merge: "Merge point" },
      },
    [bypass],
  );
  return (
    <Detail
      kind="Bypass"
      title={name}
      back={href("bypasses")}
      badges={bypass && <Badge state={stateOf(bypass)} />}
    >
      <Pending resource={resource} />
      {bypass && (
        <>
          <div class="actions">
            <a class="button primary" href={href("configuration", bypass.plr)}>
              <Icon name="download" /> Configuration
            </a>
            <a class="button" href={whatIfHref([{ kind: "link", name: bypass.protected_link }])}>
              <Icon name="bolt" /> See it work
            </a>
          </div>
          <Facts
            facts={{
              PLR: <LinkTo view="node" name={bypass.plr} />,
              "Protects link": <LinkTo view="link" name={bypass.protected_link} />,
              "And router": bypass.protects === "node" && <LinkTo view="node" name={bypass.next_hop} />,
              "Merge point": <LinkTo view="node" name={bypass.merge_point} />,
              Route: routeText(bypass.path),
              Size: bandwidth(bypass.bandwidth),
              Serves: `${count(bypass.lsp_count, "LSP")}, ${bandwidth(bypass.protected_bandwidth)}`,
              SRLGs: bypass.srlg_disjoint ? "Disjoint from the link's" : "It shares one with the link",
              Bandwidth: bypass.bandwidth_guaranteed ? "Guaranteed" : "A failure would overload a link of it",
            }}
          />
        </>
      )}
    </Detail>
  );
}
