// The traffic on links, as against what is booked on them.
import type { LinkDirection, LinkLoad } from "../api/types";
import type { Graph } from "./graph";

/** Traffic when nothing has failed: backups carry none. */
export function usualLoad({ reserved, primaries }: LinkDirection): number {
  return reserved + primaries;
}

/** Each link's load in its fuller direction; `changed` overrides the usual. */
export function linkLoads(graph: Graph, changed: LinkLoad[] = []): Map<string, number> {
  const overrides = new Map(changed.map(({ link, from, load }) => [`${link}\n${from}`, load]));
  const loads = new Map<string, number>();
  for (const { name, directions } of graph.links.values()) {
    const shares = directions.map((way) =>
      way.bandwidth ? (overrides.get(`${name}\n${way.from}`) ?? usualLoad(way)) / way.bandwidth : 0,
    );
    loads.set(name, Math.max(...shares));
  }
  return loads;
}
