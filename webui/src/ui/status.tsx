// States as people see them. Each tone has its own icon and always comes with words.
import type { ComponentChildren } from "preact";
import type { Resource } from "../api/hooks";
import type { Attention, BackupState, Protects } from "../api/types";
import { sentence } from "../format";
import { Icon } from "./icons";

export type Tone = "good" | "warn" | "bad" | "busy" | "plain";
export type State = [Tone, string];

export const ATTENTION: Record<Attention, State> = {
  down: ["bad", "Down"],
  "locally-repaired": ["busy", "On backup"],
  unprotected: ["bad", "Unprotected hop"],
  degraded: ["warn", "Degraded"],
  none: ["good", "Protected"],
};

export const BACKUP_STATES: Record<BackupState, State> = {
  confirmed: ["good", "Confirmed"],
  "in-use": ["busy", "In use"],
  deviated: ["warn", "Deviated"],
  failed: ["bad", "Failed"],
  unreported: ["plain", "Not reported"],
  sent: ["plain", "Sent"],
  planned: ["plain", "Not yet sent"],
};

export const PROTECTS: Record<Protects, string> = {
  node: "Node protection",
  link: "Link protection",
  none: "Unprotected",
};

export function Badge({ state: [tone, text] }: { state: State }) {
  return (
    <span class={`badge ${tone}`}>
      <Icon name={tone} />
      {text}
    </span>
  );
}

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : undefined}>
      <Icon name={tone} />
      <div>{typeof children === "string" ? sentence(children) : children}</div>
    </div>
  );
}

export function Warnings({ list = [] }: { list?: string[] }) {
  return (
    <>
      {[...new Set(list)].map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
    </>
  );
}

/** Stands in for what has not come. */
export function Pending({ resource }: { resource: Resource<unknown> }) {
  if (resource.error) return <Notice tone="bad">{resource.error.message}</Notice>;
  return resource.data ? null : <p class="hint loading">Loading…</p>;
}

/** A bar of parts, each a share of the whole. The text beside it gives the figures. */
export function Meter({ parts }: { parts: Record<string, number> }) {
  return (
    <div class="meter" aria-hidden="true">
      {Object.entries(parts).map(
        ([look, share]) => share > 0 && <i key={look} class={look} style={{ width: `${100 * share}%` }} />,
      )}
    </div>
  );
}
