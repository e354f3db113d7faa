// Figures and names as people read them.
import type { Failure, FailureOutcome, Route } from "./api/types";

const UNITS = ["bit/s", "kbit/s", "Mbit/s", "Gbit/s", "Tbit/s", "Pbit/s"];
const whole = new Intl.NumberFormat("en-GB");

export const KIND_NAMES = { link: "Link", node: "Router", srlg: "SRLG", member: "A member of" };

export function number(value: number): string {
  return whole.format(value);
}

export function count(value: number, one: string, many = `${one}s`): string {
  return `${number(value)} ${value === 1 ? one : many}`;
}

export function bandwidth(bitsPerSecond: number): string {
  let value = Number(bitsPerSecond.toPrecision(3));
  let unit = 0;
  for (; Math.abs(value) >= 1000 && unit < UNITS.length - 1; ++unit) value /= 1000;
  return `${Number(value.toPrecision(3))}\u00a0${UNITS[unit]}`;
}

/** Never rounds to 100% what is short of it or over it: that difference is what an operator looks for. */
export function percent(ratio: number, decimals = 0): string {
  const step = 10 ** -decimals;
  let value = Number((100 * ratio).toFixed(decimals));
  if (value === 100 && ratio !== 1) value += ratio < 1 ? -step : step;
  return `${number(value)}%`;
}

export function clock(time: Date | string | number): string {
  const date = new Date(time);
  const today = date.toDateString() === new Date().toDateString();
  return date.toLocaleString("en-GB", { dateStyle: today ? undefined : "medium", timeStyle: "medium" });
}

/** Capitalises a first word, but not a name such as "net.json" or "r12". */
export function sentence(text: string): string {
  return text.replace(/^[a-z](?=[a-z-]*,?(\s|$))/, (letter) => letter.toUpperCase());
}

/** A route of more than `most` routers is told by its ends. */
export function routeText({ nodes }: Route, most = Number.POSITIVE_INFINITY): string {
  const shown =
    nodes.length > most ? [...nodes.slice(0, 2), `${nodes.length - 3} more`, ...nodes.slice(-1)] : nodes;
  return shown.join(" → ");
}

export function failureName({ kind, name }: Failure): string {
  return `${KIND_NAMES[kind]} ${name}`;
}

export function failureInText({ kind, name }: Failure): string {
  return `${kind === "srlg" ? KIND_NAMES[kind] : KIND_NAMES[kind].toLowerCase()} ${name}`;
}

export function failureEffect(totals: FailureOutcome): string {
  const effects = [
    totals.lost > 0 && `${count(totals.lost, "LSP")} lost (${bandwidth(totals.lost_bandwidth)})`,
    totals.overloaded_links > 0 && `${count(totals.overloaded_links, "link")} overloaded`,
    totals.repaired > 0 &&
      `${totals.lost > 0 ? number(totals.repaired) : count(totals.repaired, "LSP")} repaired`,
  ];
  const otherwise = totals.kind === "member" ? "Less capacity, and no repair" : "No LSP passes through it";
  return effects.filter(Boolean).join(", ") || otherwise;
}
