// One link, router or SRLG.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { pathTo, request } from "../api/client";
import { useGet, usePage } from "../api/hooks";
import type { Bypass, Failure, LinkDirection, Occupied, Srlg } from "../api/types";
import { bandwidth, count, failureInText, failureName, KIND_NAMES, percent } from "../format";
import { booked, type Graph, type GraphLink, linksOf } from "../map/graph";
import { strokesOf, useScene } from "../map/scene";
import { href, whatIfHref } from "../state/place";
import { ActionButton, Pager } from "../ui/controls";
import { Icon } from "../ui/icons";
import { Detail, Facts, LinkTo, Row, Rows, Section } from "../ui/panels";
import { Badge, Meter, Notice, Pending } from "../ui/status";
import { BypassRow } from "./bypasses";

const BYPASSES_SHOWN = 8;

interface Props {
  name: string;
  graph: Graph;
}

function useBypasses(relation: "protects" | "crosses", { kind, name }: Failure) {
  return usePage<Bypass>("bypasses", "bypasses", { [`${relation}_${kind}`]: name }, BYPASSES_SHOWN);
}

/** All of an element's bypasses at once would cover the map, so it draws the one that is pointed at. */
function useElementScene(graph: Graph, element: Failure, pointed?: Bypass) {
  const links = linksOf(graph, element);
  const nearby = links.flatMap(({ a, b }) => [...a.links, ...b.links]);
  const marked = element.kind === "node" ? [] : links;
  useScene(
    () => ({
      quiet: pointed !== undefined,
      strokes: [
        ...marked.map(({ name, from }) => ({ link: name, from, kind: "selected" as const })),
        ...strokesOf([pointed?.path], "backup"),
      ],
      pins: element.kind === "node" ? [{ node: element.name }] : [],
      focus: { key: failureName(element), nodes: nearby.flatMap(({ from, to }) => [from, to]) },
      legend: { backup: pointed?.name },
    }),
    [graph, pointed],
  );
}

function RelatedBypasses({ graph, element }: { graph: Graph; element: Failure }) {
  const [pointed, point] = useState<Bypass | undefined>(undefined);
  const pages = {
    "Bypasses that protect it": useBypasses("protects", element),
    "Bypasses that cross it": useBypasses("crosses", element),
  };
  useElementScene(graph, element, pointed);
  if (Object.values(pages).every(({ data }) => data?.length === 0)) {
    return (
      <Section title="Bypasses">
        <p class="hint">None protects it, and none crosses it.</p>
      </Section>
    );
  }
  return (
    <>
      {Object.entries(pages).map(([title, page]) => (
        <Section key={title} title={title} total={page.paging.total}>
          <Pending resource={page} />
          <Rows>
            {page.data?.map((bypass) => (
              <BypassRow key={bypass.name} bypass={bypass} onPoint={(on) => point(on ? bypass : undefined)} />
            ))}
          </Rows>
          <Pager paging={page.paging} />
        </Section>
      ))}
    </>
  );
}

function Missing({ element, reason }: { element: Failure; reason?: ComponentChildren }) {
  useScene(() => ({}), []);
  return (
    <Detail kind={KIND_NAMES[element.kind]} title={element.name}>
      {reason ?? <Notice tone="bad">{failureName(element)} is not in the network.</Notice>}
    </Detail>
  );
}

function ElementDetail(props: {
  element: Failure;
  state: Occupied & { up?: boolean };
  children: ComponentChildren;
}) {
  const { element, state, children } = props;
  const { draining, up, lsps, backups } = state;
  const badges = (
    <>
      {up !== undefined && <Badge state={up ? ["good", "Up"] : ["bad", "Down"]} />}
      {draining && <Badge state={["warn", "In maintenance"]} />}
    </>
  );
  const path = pathTo(`${element.kind}s`, element.name);
  return (
    <Detail kind={KIND_NAMES[element.kind]} title={element.name} badges={badges}>
      <div class="actions">
        <a class="button primary" href={whatIfHref([element])}>
          <Icon name="bolt" /> What if it fails?
        </a>
        <ActionButton icon="pause" action={() => request("PATCH", path, { body: { draining: !draining } })}>
          {draining ? "End maintenance" : "Start maintenance"}
        </ActionButton>
      </div>
      {draining &&
        (lsps + backups === 0 ? (
          <Notice tone="good">No planned path or backup uses it any more.</Notice>
        ) : (
          <Notice tone="warn">
            Still on it: {count(lsps, "LSP")} and {count(backups, "backup")}.
          </Notice>
        ))}
      {children}
    </Detail>
  );
}

function Booking({ direction }: { direction: LinkDirection }) {
  const { from, to, reserved, primaries, detours, spare, spare_for, overload, utilisation } = direction;
  const whole = Math.max(direction.bandwidth ?? 0, reserved + primaries + detours + spare) || 1;
  const key = (look: string, amount: number, note = "") => (
    <>
      <i class={`key ${look}`} /> {bandwidth(amount)}
      {note}
    </>
  );
  return (
    <div class="booking">
      <h4>
        <span class="clip">
          {from} → {to}
        </span>
        <span>
          {direction.bandwidth === null
            ? "unlimited"
            : `${percent(utilisation)} of ${bandwidth(direction.bandwidth)}`}
        </span>
      </h4>
      <Meter
        parts={{
          plain: reserved / whole,
          ink: primaries / whole,
          soft: detours / whole,
          accent: spare / whole,
        }}
      />
      <Facts
        facts={{
          "Others' LSPs": reserved > 0 && key("plain", reserved),
          Primary: key("ink", primaries),
          Detours: detours > 0 && key("soft", detours),
          Spare: key("accent", spare, spare_for && `, if ${failureInText(spare_for)} fails`),
          Overbooked: overload > 0 && <Badge state={["bad", `by ${bandwidth(overload)}`]} />,
        }}
      />
    </div>
  );
}

function LinkRows({ links }: { links: GraphLink[] }) {
  return (
    <Section title="Links" total={links.length}>
      <Rows>
        {links.map((link) => (
          <Row
            key={link.name}
            href={href("link", link.name)}
            title={link.name}
            aside={
              !link.up
                ? "Down"
                : link.directions[0]?.bandwidth
                  ? `${percent(booked(link))} booked`
                  : count(link.lsps, "LSP")
            }
          />
        ))}
      </Rows>
    </Section>
  );
}

function SrlgLinks({ links }: { links: GraphLink[] }) {
  const srlgs = [...new Set(links.flatMap((link) => link.srlgs ?? []))];
  return (
    <span class="several">
      {srlgs.length ? srlgs.map((srlg) => <LinkTo key={srlg} view="srlg" name={`${srlg}`} />) : "None"}
    </span>
  );
}

export function LinkDetail({ name, graph }: Props) {
  const element = { kind: "link", name } as const;
  const link = graph.links.get(name);
  if (!link) return <Missing element={element} />;
  const end = (node: string, ...details: (string | undefined)[]) => (
    <>
      <LinkTo view="node" name={node} /> <span class="hint">{details.filter(Boolean).join(" · ")}</span>
    </>
  );
  const bothWays = (key: "metric" | "igp_metric" | "admin_groups", show = (value: number) => `${value}`) => {
    const [there, back] = [link[key] ?? (key === "metric" ? 1 : undefined), link.reverse?.[key]];
    if (there === undefined && back === undefined) return undefined;
    return show(there ?? 0) + (back === undefined ? "" : `, and ${show(back)} back`);
  };
  return (
    <ElementDetail element={element} state={link}>
      <Facts
        facts={{
          From: end(link.from, link.from_interface, link.from_address),
          To: end(link.to, link.to_interface, link.to_address),
          "TE metric": bothWays("metric"),
          "IGP metric": bothWays("igp_metric"),
          "Admin groups": bothWays("admin_groups", (mask) => `0x${mask.toString(16)}`),
          Area: link.area,
          LAN: link.lan,
          SRLGs: <SrlgLinks links={[link]} />,
          Carries: `${count(link.lsps, "LSP")}, ${count(link.backups, "backup")}`,
        }}
      />
      <Section title="Bandwidth">
        {link.directions.map((direction) => (
          <Booking key={direction.from} direction={direction} />
        ))}
      </Section>
      <RelatedBypasses graph={graph} element={element} />
    </ElementDetail>
  );
}

export function NodeDetail({ name, graph }: Props) {
  const element = { kind: "node", name } as const;
  const node = graph.nodes.get(name);
  if (!node) return <Missing element={element} />;
  const leaving = node.links.flatMap((link) => link.directions.filter(({ from }) => from === name));
  const total = (part: "primaries" | "detours" | "spare") =>
    bandwidth(leaving.reduce((sum, each) => sum + each[part], 0));
  return (
    <ElementDetail element={element} state={node}>
      <Facts
        facts={{
          "Router ID": node.router_id && `${node.router_id}${node.router_id_made_up ? " (made up)" : ""}`,
          Vendor: node.vendor,
          Position: node.lat !== undefined && `${node.lat}°, ${node.lon}°`,
          SRLGs: <SrlgLinks links={node.links} />,
          "In transit": `${count(node.lsps, "LSP")}, ${count(node.backups, "backup")}`,
          "Primary out": total("primaries"),
          "Detours out": total("detours"),
          "Spare out": total("spare"),
          Configuration: <a href={href("configuration", name)}>Show and download</a>,
        }}
      />
      <LinkRows links={node.links} />
      <RelatedBypasses graph={graph} element={element} />
    </ElementDetail>
  );
}

function SrlgMembers({ graph, element }: { graph: Graph; element: Failure }) {
  useElementScene(graph, element);
  return <LinkRows links={linksOf(graph, element)} />;
}

export function SrlgDetail({ name, graph }: Props) {
  const element = { kind: "srlg", name } as const;
  const resource = useGet<Srlg>(pathTo("srlgs", name));
  if (resource.error) return <Missing element={element} reason={<Pending resource={resource} />} />;
  const srlg = resource.data ?? { draining: false, lsps: 0, backups: 0 };
  return (
    <ElementDetail element={element} state={srlg}>
      <p class="hint">These links share a risk, such as a duct, and may fail together.</p>
      <SrlgMembers graph={graph} element={element} />
    </ElementDetail>
  );
}
