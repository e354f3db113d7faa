// What the open panel wants the map to show.
import { signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Failure, Route } from "../api/types";
import { groupBy } from "./graph";

export type StrokeKind = "primary" | "backup" | "deviation" | "traffic" | "selected";

/** One link, as travelled from one of its ends. */
export interface Stroke {
  link: string;
  from: string;
  kind: StrokeKind;
  shared?: boolean;
  faint?: boolean;
  /** Drawn thin, without an arrow. */
  minor?: boolean;
  label?: string;
  /** Strokes of one stretch share one label. */
  stretch?: string;
}

export interface Pin {
  node: string;
  text?: string;
  merge?: boolean;
}

export interface Scene {
  strokes?: Stroke[];
  pins?: Pin[];
  failures?: Failure[];
  /** Each link's load, in place of what is booked on it. */
  loads?: Map<string, number>;
  /** The rest of the network steps back. */
  quiet?: boolean;
  /** The map goes to these routers when `key` changes; without them it shows the whole network. */
  focus?: { key: string; nodes: string[] };
  legend?: Partial<Record<StrokeKind | "shared" | "plr" | "merge", string>>;
}

export const scene = signal<Scene>({});

/** Shows a scene while the caller is mounted. `make` runs when an input changes; undefined means not yet. */
export function useScene(make: () => Scene | undefined, inputs: unknown[]) {
  useEffect(() => {
    scene.value = make() ?? { focus: { key: "", nodes: [] } };
  }, inputs);
}

/** Each directed link of the routes once, with the positions of the routes that take it. */
export function mergeRoutes(routes: (Route | undefined)[]) {
  const merged = new Map<string, { link: string; from: string; users: number[] }>();
  routes.forEach((route, user) => {
    route?.links.forEach((link, hop) => {
      const from = route.nodes[hop] ?? "";
      const key = `${link}\n${from}`;
      if (!merged.has(key)) merged.set(key, { link, from, users: [] });
      merged.get(key)?.users.push(user);
    });
  });
  return [...merged.values()];
}

export function strokesOf(routes: (Route | undefined)[], kind: StrokeKind): Stroke[] {
  return mergeRoutes(routes).map(({ link, from }) => ({ link, from, kind }));
}

/** Moved traffic, thin where it is little. It mostly moves both ways, and only a link's first way is drawn. */
export function trafficStrokes(
  ways: { link: string; from: string; amount: number; label?: string }[],
): Stroke[] {
  const most = ways.reduce((largest, { amount }) => Math.max(largest, amount), 0);
  return [...groupBy(ways, ({ link }) => [link]).values()]
    .flatMap((both) => both.slice(0, 1))
    .map(({ link, from, amount, label }) => ({
      link,
      from,
      label,
      kind: "traffic",
      minor: amount < most / 3,
    }));
}
