// The network as the map needs it: placed, and indexed by name.
import { getAll } from "../api/client";
import type { Failure, LinkState, NodeState } from "../api/types";
import { type Placement, placeNodes } from "./placement";
import type { Point } from "./point";

export interface GraphNode extends NodeState, Point {
  /** In pixels whatever the zoom: it parts routers that stand on one spot. */
  nudge: Point;
  links: GraphLink[];
}

export interface GraphLink extends LinkState {
  a: GraphNode;
  b: GraphNode;
  /** Its place among parallel links, to the right of a → b; 0 for a lone one. */
  lane: number;
}

export interface Graph {
  nodes: Map<string, GraphNode>;
  links: Map<string, GraphLink>;
  srlgs: Map<string, GraphLink[]>;
  placement: Placement;
}

export function groupBy<Item>(items: Iterable<Item>, keys: (item: Item) => string[]): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    for (const key of keys(item)) {
      const group = groups.get(key);
      if (group) group.push(item);
      else groups.set(key, [item]);
    }
  }
  return groups;
}

function partCoincident(nodes: Iterable<GraphNode>) {
  const goldenAngle = Math.PI * (3 - Math.sqrt(5));
  for (const group of groupBy(nodes, ({ x, y }) => [`${x.toFixed(2)} ${y.toFixed(2)}`]).values()) {
    if (group.length === 1) continue;
    group.forEach((node, i) => {
      const radius = 9 * Math.sqrt(i + 0.5);
      node.nudge = { x: radius * Math.cos(i * goldenAngle), y: radius * Math.sin(i * goldenAngle) };
    });
  }
}

function assignLanes(links: Iterable<GraphLink>) {
  for (const group of groupBy(links, ({ from, to }) => [[from, to].sort().join("\n")]).values()) {
    group.forEach((link, i) => {
      link.lane = (i - (group.length - 1) / 2) * (link.from < link.to ? 1 : -1);
    });
  }
}

export async function loadGraph(signal: AbortSignal): Promise<Graph> {
  const [nodeStates, linkStates] = await Promise.all([
    getAll<NodeState>("nodes", "nodes", {}, signal),
    getAll<LinkState>("links", "links", {}, signal),
  ]);
  const placement = await placeNodes(nodeStates, linkStates);
  const nodes = new Map<string, GraphNode>();
  for (const state of nodeStates) {
    const point = placement.points.get(state.name) ?? { x: 0, y: 0 };
    nodes.set(state.name, { ...state, ...point, nudge: { x: 0, y: 0 }, links: [] });
  }
  const links = new Map<string, GraphLink>();
  for (const state of linkStates) {
    const a = nodes.get(state.from);
    const b = nodes.get(state.to);
    // The two lists may be of different versions; then an event is on its way, and both are read again.
    if (!a || !b) continue;
    const link = { ...state, a, b, lane: 0 };
    links.set(link.name, link);
    a.links.push(link);
    b.links.push(link);
  }
  partCoincident(nodes.values());
  assignLanes(links.values());
  return { nodes, links, placement, srlgs: groupBy(links.values(), (link) => link.srlgs?.map(String) ?? []) };
}

/** The link itself, a router's links, or an SRLG's. */
export function linksOf(graph: Graph, { kind, name }: Failure): GraphLink[] {
  if (kind === "node") return graph.nodes.get(name)?.links ?? [];
  if (kind === "srlg") return graph.srlgs.get(name) ?? [];
  const link = graph.links.get(name);
  return link ? [link] : [];
}

/** How much of its fuller direction is booked, backups included. */
export function booked(link: Pick<LinkState, "directions">): number {
  return Math.max(0, ...link.directions.map((direction) => direction.utilisation));
}
