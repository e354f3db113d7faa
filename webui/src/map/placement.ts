// Where each router stands: at its coordinates if most have some, else by an automatic layout.
import { type GeoProjection, geoCentroid, geoMercator } from "d3-geo";
import type { LinkState, NodeState } from "../api/types";
import type { Point } from "./point";

/** The side of the square that a network is scaled to. */
const EXTENT = 1000;
const MOST_LATITUDE = 84;

export interface Placement {
  points: Map<string, Point>;
  /** Only for a geographic one. */
  projection?: GeoProjection;
  /** The same object for as long as the map as a whole is the same. */
  identity: object;
}

let lastFull: { placement: Placement; nodes: Set<string>; links: Set<string> } | undefined;

function coordinates({ lon, lat }: NodeState): [number, number] | undefined {
  if (lon === undefined || lat === undefined) return undefined;
  return [lon, Math.max(-MOST_LATITUDE, Math.min(MOST_LATITUDE, lat))];
}

function project(nodes: NodeState[], projection: GeoProjection, points: Map<string, Point>) {
  for (const node of nodes) {
    const spot = coordinates(node);
    const projected = spot && projection(spot);
    if (projected) points.set(node.name, { x: projected[0], y: projected[1] });
  }
}

function fitProjection(nodes: NodeState[]): GeoProjection | undefined {
  const spots = nodes.map(coordinates).filter((spot) => spot !== undefined);
  if (2 * spots.length < nodes.length || new Set(spots.map(String)).size < 2) return undefined;
  const cloud = { type: "MultiPoint" as const, coordinates: spots };
  // Centred on the network, so that one round the Pacific is not cut in two.
  return geoMercator()
    .rotate([-geoCentroid(cloud)[0] || 0, 0])
    .fitSize([EXTENT, EXTENT], cloud);
}

function layOut(nodes: NodeState[], links: LinkState[]): Promise<Map<string, Point>> {
  const index = new Map(nodes.map(({ name }, i) => [name, i]));
  const edges = links.map(({ from, to }) => [index.get(from) ?? 0, index.get(to) ?? 0]);
  const worker = new Worker("layout.js");
  return new Promise<Map<string, Point>>((resolve, reject) => {
    worker.onerror = () => reject(new Error("The map could not be laid out."));
    worker.onmessage = ({ data }: MessageEvent<Point[]>) =>
      resolve(new Map(data.map((point, i) => [nodes[i]?.name ?? "", point])));
    worker.postMessage({ count: nodes.length, edges, extent: EXTENT });
  }).finally(() => worker.terminate());
}

/** Puts each router that has no point amid its placed neighbours, and islands in a row below. */
function placeTheRest(nodes: NodeState[], links: LinkState[], points: Map<string, Point>) {
  for (let progress = true; progress; ) {
    const around = new Map<string, Point[]>();
    for (const { from, to } of links) {
      const [stray, anchor] = points.has(from) ? [to, points.get(from)] : [from, points.get(to)];
      if (anchor && !points.has(stray)) around.set(stray, [...(around.get(stray) ?? []), anchor]);
    }
    for (const [name, anchors] of around) {
      const mean = (axis: keyof Point) =>
        anchors.reduce((sum, point) => sum + point[axis], 0) / anchors.length;
      points.set(name, { x: mean("x"), y: mean("y") });
    }
    progress = around.size > 0;
  }
  const islands = nodes.filter(({ name }) => !points.has(name));
  islands.forEach(({ name }, i) => {
    points.set(name, { x: (EXTENT * (i + 0.5)) / islands.length, y: EXTENT * 1.05 });
  });
}

function mostlyAlike(before: Set<string>, now: Set<string>): boolean {
  const common = [...now].filter((item) => before.has(item)).length;
  return common >= 0.9 * Math.max(before.size, now.size);
}

/** A small change to the network moves no router: people find their way by the map that they know. */
export async function placeNodes(nodes: NodeState[], links: LinkState[]): Promise<Placement> {
  const signature = {
    nodes: new Set(nodes.map(({ name, lat, lon }) => `${name}\n${lat}\n${lon}`)),
    links: new Set(links.map(({ from, to }) => `${from}\n${to}`)),
  };
  if (
    !lastFull ||
    !mostlyAlike(lastFull.nodes, signature.nodes) ||
    !mostlyAlike(lastFull.links, signature.links)
  ) {
    const projection = fitProjection(nodes);
    const points = projection || nodes.length === 0 ? new Map() : await layOut(nodes, links);
    lastFull = { ...signature, placement: { points, projection, identity: {} } };
  }
  const placement = { ...lastFull.placement, points: new Map(lastFull.placement.points) };
  if (placement.projection) project(nodes, placement.projection, placement.points);
  placeTheRest(nodes, links, placement.points);
  return placement;
}
