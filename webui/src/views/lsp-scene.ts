// An LSP on the map: its path, its backups with shared stretches drawn once, and what routers report instead.
import type { Backup, Lsp, ObservedBackup, Protection, Route } from "../api/types";
import { mergeRoutes, type Scene, strokesOf } from "../map/scene";

/** More backup links than this are drawn thin, or they would bury the path. */
const MOST_BOLD_LINKS = 80;

export interface Hop {
  backup: Backup;
  route?: Route;
  reported?: ObservedBackup;
}

export function hopsOf({ lsp, bypasses }: Protection, reports?: ObservedBackup[]): Hop[] {
  return (lsp.backups ?? []).map((backup) => ({
    backup,
    route: backup.detour ?? bypasses.find(({ name }) => name === backup.bypass)?.path,
    reported: reports?.find(({ plr }) => plr === backup.plr),
  }));
}

export function backupLinks(hops: Hop[]): number {
  return mergeRoutes(hops.map(({ route }) => route)).length;
}

/** The route that a PLR reports, where it is not the planned one. */
export function deviation({ route, reported }: Hop): Route | undefined {
  const differs = reported?.route?.links.join("\n") !== route?.links.join("\n");
  return differs && reported?.route?.links.length ? reported.route : undefined;
}

/** `chosen` is the PLR whose backup stands out, if any. `around` is what else is to be in view. */
export function lspScene(lsp: Lsp, hops: Hop[], chosen: string, around: Hop[]): Scene {
  const path = lsp.path ?? undefined;
  const isChosen = (hop?: Hop) => !chosen || hop?.backup.plr === chosen;
  const merged = mergeRoutes(hops.map(({ route }) => route));
  const crowded = merged.length > MOST_BOLD_LINKS && !chosen;
  const backups = merged.map(({ link, from, users }) => ({
    link,
    from,
    kind: "backup" as const,
    shared: users.length > 1,
    minor: crowded,
    label: users.length > 1 && !crowded ? `×${users.length}` : undefined,
    stretch: users.join(),
    faint: !users.some((user) => isChosen(hops[user])),
  }));
  const deviations = strokesOf(hops.filter(isChosen).map(deviation), "deviation");
  const inUse = hops.filter(({ reported }) => reported?.state === "in-use");
  const traffic = strokesOf([lsp.repair, ...inUse.map((hop) => deviation(hop) ?? hop.route)], "traffic");
  const mergePoints = new Set(hops.filter(isChosen).map(({ route }) => route?.nodes.at(-1)));
  const stops = path?.nodes ?? [
    lsp.from,
    ...(lsp.repair?.plrs ?? []).filter((plr) => plr !== lsp.from),
    lsp.to,
  ];
  const routes = [lsp.repair, ...around.flatMap((hop) => [hop.route, deviation(hop)])];
  return {
    quiet: true,
    strokes: [...backups, ...strokesOf([path], "primary"), ...deviations, ...traffic],
    pins: stops.map((node, i) => ({
      node,
      text: i < hops.length ? `${i + 1}` : "",
      merge: mergePoints.has(node),
    })),
    focus: {
      key: `lsp ${lsp.name} ${around.length}`,
      nodes: [...stops, ...routes.flatMap((route) => route?.nodes ?? [])],
    },
    legend: {
      primary: path && "Path",
      backup: backups.length ? "Backup" : "",
      shared: backups.some(({ shared }) => shared) ? "Shared" : "",
      deviation: deviations.length ? "Reported instead" : "",
      traffic: traffic.length ? "Traffic now" : "",
      plr: hops.length ? "PLR" : "",
      merge: backups.length ? "Merge point" : "",
    },
  };
}
