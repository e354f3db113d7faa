// An automatic layout in which distance on the map follows distance in hops. Stress is lowered by stochastic
// gradient descent over pairs of routers (Zheng, Pawar and Goodman, 2018). Unlike a force simulation, it
// unfolds the long rings and chains of which carriers' networks are made.
import type { Point } from "./point";

const ROUNDS = 24;
const MOST_TRIES = 20;
/** Beyond this many pairs, routers are measured only against a sample of the others. */
const MOST_PAIRS = 1_500_000;

function seededRandom(): () => number {
  let state = 1;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

function shuffled<Item>(items: Item[], random: () => number): Item[] {
  return items
    .map((item) => ({ item, rank: random() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}

/** Routers that cannot be reached count as a little further than the furthest that can. */
function hopsFrom(source: number, neighbours: number[][]): Int32Array {
  const hops = new Int32Array(neighbours.length).fill(-1);
  hops[source] = 0;
  const queue = [source];
  let furthest = 0;
  for (const node of queue) {
    furthest = hops[node] ?? 0;
    for (const next of neighbours[node] ?? []) {
      if (hops[next] !== -1) continue;
      hops[next] = furthest + 1;
      queue.push(next);
    }
  }
  return hops.map((distance) => (distance < 0 ? furthest + 2 : distance));
}

/** Turns the longer axis level, as screens are wide, and scales to `extent`. */
function normalised(points: Point[], extent: number): Point[] {
  const mean = (of: (point: Point) => number) =>
    points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const [cx, cy] = [mean(({ x }) => x), mean(({ y }) => y)];
  const covariance = mean(({ x, y }) => (x - cx) * (y - cy));
  const angle =
    Math.atan2(
      2 * covariance,
      mean(({ x, y }) => (x - cx) ** 2 - (y - cy) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const radius = points.reduce((most, { x, y }) => Math.max(most, Math.hypot(x - cx, y - cy)), 0) || 1;
  const scale = extent / 2 / radius;
  return points.map(({ x, y }) => ({
    x: extent / 2 + scale * ((x - cx) * cos + (y - cy) * sin),
    y: extent / 2 + scale * ((y - cy) * cos - (x - cx) * sin),
  }));
}

type Edge = [number, number];
type Pivot = { node: number; hops: Int32Array };

/** Moves two routers towards being `hops` apart. */
function relax(a: Point | undefined, b: Point | undefined, hops: number, rate: number) {
  if (!a || !b || a === b) return;
  const dx = a.x - b.x;
  const dy = a.y - b.y;
  const distance = Math.sqrt(dx * dx + dy * dy) || 1;
  const move = (Math.min(rate / (hops * hops), 1) * (distance - hops)) / (2 * distance);
  a.x -= move * dx;
  a.y -= move * dy;
  b.x += move * dx;
  b.y += move * dy;
}

function descend(count: number, edges: Edge[], pivots: Pivot[], random: () => number): Point[] {
  const points = Array.from({ length: count }, () => ({ x: random(), y: random() }));
  const diameter = pivots.reduce((most, { hops }) => hops.reduce((a, b) => Math.max(a, b), most), 1);
  const [firstRate, lastRate] = [diameter ** 2, 0.02];
  for (let round = 0; round < ROUNDS; ++round) {
    const rate = firstRate * (lastRate / firstRate) ** (round / (ROUNDS - 1));
    const order = shuffled([...points.keys()], random);
    for (const { node, hops } of shuffled(pivots, random)) {
      for (const other of order) relax(points[node], points[other], hops[other] ?? 1, rate);
    }
    for (const [a, b] of edges) relax(points[a], points[b], 1, rate);
  }
  return points;
}

function stress(points: Point[], pivots: Pivot[]): number {
  let sum = 0;
  for (const { node, hops } of pivots) {
    const a = points[node];
    points.forEach((b, other) => {
      if (a && a !== b) sum += (Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2) / (hops[other] ?? 1) - 1) ** 2;
    });
  }
  return sum;
}

/** The same input gives the same layout, so a shared link shows the same map. */
export function stressLayout(count: number, edges: Edge[], extent: number): Point[] {
  const random = seededRandom();
  const neighbours: number[][] = Array.from({ length: count }, () => []);
  for (const [a, b] of edges) {
    neighbours[a]?.push(b);
    neighbours[b]?.push(a);
  }
  const pivots = shuffled([...neighbours.keys()], random)
    .slice(0, Math.ceil(MOST_PAIRS / count))
    .map((node) => ({ node, hops: hopsFrom(node, neighbours) }));
  // A descent can end twisted, which shows most on a small network; there, more tries cost little.
  const tries = Math.max(1, Math.min(MOST_TRIES, Math.floor(MOST_PAIRS / 4 / count ** 2)));
  const best = Array.from({ length: tries }, () => descend(count, edges, pivots, random))
    .map((points) => ({ points, stress: stress(points, pivots) }))
    .reduce((a, b) => (b.stress < a.stress ? b : a));
  return normalised(best.points, extent);
}
