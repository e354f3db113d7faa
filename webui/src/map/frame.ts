// One picture of the map: what is where on the screen, and in which condition.
import type { ZoomTransform } from "d3-zoom";
import type { Failure } from "../api/types";
import { type Graph, type GraphLink, type GraphNode, linksOf } from "./graph";
import type { Point } from "./point";
import type { Scene } from "./scene";

const LANE_WIDTH = 6;
const NODE_REACH = 11;
const LINK_REACH = 7;

/** Width rises with load, so that colour is never the only sign. */
export const LOAD_BANDS = [
  { upTo: 0.4, width: 1.25, name: "to 40%" },
  { upTo: 0.7, width: 2.25, name: "70%" },
  { upTo: 0.9, width: 3.25, name: "90%" },
  { upTo: 1, width: 4.25, name: "100%" },
  { upTo: Number.POSITIVE_INFINITY, width: 5.5, name: "over" },
];

export interface Viewport {
  transform: ZoomTransform;
  width: number;
  height: number;
}

export function between(a: Point, b: Point, share: number): Point {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
}

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

function distanceToLine(point: Point, [a, b]: [Point, Point]): number {
  const along = ((point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y)) / (distance(a, b) ** 2 || 1);
  return distance(point, between(a, b, Math.max(0, Math.min(1, along))));
}

function nearest<Item>(items: Iterable<Item>, reach: number, measure: (item: Item) => number) {
  let best: Item | undefined;
  let least = reach;
  for (const item of items) {
    const away = measure(item);
    if (away < least) [best, least] = [item, away];
  }
  return best;
}

export class Frame {
  readonly downNodes = new Set<GraphNode>();
  /** Those that failed by themselves, not with a router. */
  readonly cutLinks = new Set<GraphLink>();
  readonly visibleNodes: GraphNode[];
  readonly nodeRadius: number;

  /** `broken` is what has failed in the demo's lab, whether or not the server knows yet. */
  constructor(
    readonly graph: Graph,
    readonly scene: Scene,
    readonly viewport: Viewport,
    broken: Failure[],
  ) {
    const failures = [...broken, ...(scene.failures ?? [])];
    for (const node of graph.nodes.values()) if (!node.up) this.downNodes.add(node);
    for (const link of graph.links.values()) if (!link.up) this.cutLinks.add(link);
    for (const failure of failures) {
      const node = failure.kind === "node" && graph.nodes.get(failure.name);
      if (node) this.downNodes.add(node);
      else if (failure.kind !== "member") for (const link of linksOf(graph, failure)) this.cutLinks.add(link);
    }
    this.visibleNodes = [...graph.nodes.values()].filter((node) => this.shows(this.at(node)));
    this.nodeRadius = Math.max(1.6, Math.min(5, 34 / Math.sqrt(this.visibleNodes.length || 1)));
  }

  at(node: GraphNode): Point {
    const { k, x, y } = this.viewport.transform;
    return { x: x + k * node.x + node.nudge.x, y: y + k * node.y + node.nudge.y };
  }

  shows({ x, y }: Point): boolean {
    return x >= 0 && y >= 0 && x <= this.viewport.width && y <= this.viewport.height;
  }

  isDown(link: GraphLink): boolean {
    return this.cutLinks.has(link) || this.downNodes.has(link.a) || this.downNodes.has(link.b);
  }

  /** A link as travelled from `from`, moved `aside` pixels to the right. */
  line(link: GraphLink, from = link.from, aside = 0): [Point, Point] {
    const forward = from === link.from;
    const a = this.at(forward ? link.a : link.b);
    const b = this.at(forward ? link.b : link.a);
    const shift = (aside + LANE_WIDTH * link.lane * (forward ? 1 : -1)) / (distance(a, b) || 1);
    const dx = (a.y - b.y) * shift;
    const dy = (b.x - a.x) * shift;
    return [
      { x: a.x + dx, y: a.y + dy },
      { x: b.x + dx, y: b.y + dy },
    ];
  }

  elementAt(point: Point): Failure | undefined {
    const reach = Math.min(NODE_REACH, 2.5 * this.nodeRadius);
    const node = nearest(this.visibleNodes, reach, (each) => distance(point, this.at(each)));
    if (node) return { kind: "node", name: node.name };
    const link = nearest(this.graph.links.values(), LINK_REACH, (each) =>
      distanceToLine(point, this.line(each)),
    );
    return link && { kind: "link", name: link.name };
  }
}
