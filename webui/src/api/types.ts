// The parts of the REST API's replies that the dashboard reads; /openapi.json describes them all.

export type Role = "anyone" | "reader" | "admin";
export type ElementKind = "link" | "node" | "srlg";
export type Protects = "node" | "link" | "none";
export type Attention = "down" | "locally-repaired" | "unprotected" | "degraded" | "none";
export type BackupState = "planned" | "sent" | "confirmed" | "unreported" | "deviated" | "failed" | "in-use";

export type Page<Key extends string, Item> = { total: number } & Record<Key, Item[]>;

export interface Failure {
  /** A `member` is one link of the bundle of that name. */
  kind: ElementKind | "member";
  name: string;
}

export interface Route {
  nodes: string[];
  links: string[];
}

export interface Occupied {
  draining: boolean;
  lsps: number;
  backups: number;
}

export interface NodeState extends Occupied {
  name: string;
  up: boolean;
  router_id?: string;
  router_id_made_up?: boolean;
  vendor?: string;
  lat?: number;
  lon?: number;
}

export interface LinkDirection {
  from: string;
  to: string;
  bandwidth: number | null;
  reserved: number;
  primaries: number;
  detours: number;
  spare: number;
  spare_for?: Failure;
  overload: number;
  utilisation: number;
}

export interface LinkState extends Occupied {
  name: string;
  up: boolean;
  from: string;
  to: string;
  metric?: number;
  igp_metric?: number;
  admin_groups?: number;
  srlgs?: number[];
  area?: string;
  lan?: string;
  from_address?: string;
  to_address?: string;
  from_interface?: string;
  to_interface?: string;
  reverse?: { metric?: number; igp_metric?: number; admin_groups?: number };
  directions: LinkDirection[];
}

export interface Srlg extends Occupied {
  srlg: number;
  links: string[];
}

export interface Backup {
  plr: string;
  protects: Protects;
  srlg_disjoint: boolean;
  bandwidth_guaranteed: boolean;
  detour?: Route;
  bypass?: string;
  reason?: string;
}

export interface Bypass {
  name: string;
  plr: string;
  protected_link: string;
  next_hop: string;
  merge_point: string;
  protects: Protects;
  path: Route;
  bandwidth: number;
  protected_bandwidth: number;
  lsp_count: number;
  srlg_disjoint: boolean;
  bandwidth_guaranteed: boolean;
}

export interface PlannedLsp {
  name: string;
  from: string;
  to: string;
  bandwidth: number;
  method: "detour" | "bypass" | "none";
  path?: Route | null;
  backups?: Backup[];
  optimal?: boolean;
}

export interface ObservedBackup {
  plr: string;
  state: BackupState;
  route?: Route;
  off_map?: boolean;
}

export interface Observed {
  name: string;
  kind: "lsp" | "bypass";
  head_end?: string;
  state: string;
  delivery: "advice" | "waiting" | "held" | "sent" | "in-sync" | "refused";
  path?: Route;
  error?: string;
  backed_off?: boolean;
  backups: ObservedBackup[];
}

export interface Lsp extends PlannedLsp {
  attention: Attention;
  attention_reason?: string;
  repair?: Route & { plrs: string[] };
  coverage: { hops: number; node_protected: number; link_protected: number; unprotected: number };
  owner: string;
  observed?: Observed;
  warnings?: string[];
}

export interface Protection {
  lsp: PlannedLsp;
  bypasses: Bypass[];
}

export type Strategy = "local" | "brro" | "planned";

export interface WireField {
  name: string;
  value: string;
  hex: string;
  parts: WireField[];
}

export interface Bero {
  hex: string;
  decoded: WireField;
  warnings: string[];
}

export interface LinkLoad {
  link: string;
  from: string;
  to: string;
  load: number;
  utilisation?: number;
}

export interface FailureTotals {
  repaired: number;
  lost: number;
  endpoint_lost: number;
  lost_bandwidth: number;
  overloaded_links: number;
  fullest_link: LinkLoad | null;
  worst_stretch: number | null;
  lost_lsps: { name: string; reason_code: string; reason: string }[];
}

export type FailureOutcome = Failure & FailureTotals;

export interface Impact extends FailureTotals {
  repaired_lsps: { name: string; plr: string; route: Route; stretch: number }[];
  loads: LinkLoad[];
}

export interface Pcep {
  listen?: string;
  paused: boolean;
  sessions: number;
  pending: number;
  lsps: Record<string, number>;
  backups: Record<BackupState, number>;
}

export interface PcepSession {
  peer: string;
  address: string;
  node?: string;
  state: "syncing" | "up" | "closed";
  since_unix_ms: number;
  stateful: boolean;
  updates: boolean;
  initiation: boolean;
  bero: boolean;
  tls: boolean;
  lsps: number;
  error?: string;
}

export interface PendingMessage {
  name: string;
  peer: string;
  action: string;
  text: string;
}

export interface BgpPeer {
  address: string;
  identifier?: string;
  asn?: number;
  state: string;
  sync: "lost" | "syncing" | "settling" | "current";
  since_unix_ms?: number;
  routes: number;
  stale_routes: number;
  last_error?: string;
}

export interface Feed {
  listen?: string;
  stale: boolean;
  damped_links: string[];
  warnings: string[];
  peers: BgpPeer[];
}

/** What single failures do to the traffic. */
export interface Resilience {
  peak_utilisation: number;
  failures: number;
  congesting_failures: number;
  failures_above_ceiling: number;
  losing_failures: number;
}

export interface Summary {
  version: number;
  network: { nodes: number; links: number };
  plan: {
    lsps: number;
    detour_lsps: number;
    hops: number;
    node_protected: number;
    link_protected: number;
    unprotected: number;
    unrouted: number;
    bypasses: number;
    spare_bandwidth: number;
    bypass_objective?: "headroom" | "links" | "metric";
    peak?: { failure?: Failure; explanation: string };
  } & Partial<Resilience>;
  attention: Record<Attention, number>;
  warnings: string[];
  pcep?: Pcep;
  feed?: { stale: boolean };
}

export interface Comparison {
  detours?: { sampled: boolean; lsps: number } & Record<Strategy, { links: number; bandwidth: number }>;
  bypasses?: Record<"planned" | "local", { spare_bandwidth: number; overload: number } & Resilience>;
}

export interface HistoryEntry {
  id: number;
  version: number;
  time: string;
  kind: string;
  subject: string;
  summary: string;
  details: { causes?: string[]; solve_seconds?: number };
}

export interface History {
  entries: HistoryEntry[];
  next_before: number | null;
}

export interface ConfigFile {
  router: string;
  name: string;
  text: string;
}

export interface Demo {
  routers: number;
  failures: Failure[];
}
