// Where the user is. All of it is in the URL's fragment, so that any view can be shared.
import { signal } from "@preact/signals";
import { type Query, withQuery } from "../api/client";
import type { Failure } from "../api/types";

export interface Place {
  view: string;
  name: string;
  query: URLSearchParams;
}

/** The LSP list's settings, which last from one view to the next. */
const LASTING = ["q", "show", "sort"];

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function readPlace(): Place {
  const [, view = "", name = "", query] = location.hash.match(/^#\/([^/?]*)\/?([^?]*)\??(.*)$/) ?? [];
  return { view, name: decoded(name), query: new URLSearchParams(query) };
}

export const place = signal(readPlace());
addEventListener("hashchange", () => {
  place.value = readPlace();
});

export function setting(key: string): string {
  return place.value.query.get(key) ?? "";
}

export function href(view: string, name = "", query: Query = {}): string {
  const lasting = Object.fromEntries(LASTING.map((key) => [key, setting(key)]));
  return withQuery(`#/${view}${name && `/${encodeURIComponent(name)}`}`, { ...lasting, ...query });
}

export function go(target: string) {
  location.hash = target;
}

/** Changes settings of the present view, adding nothing to the browser's history. */
export function adjust(changes: Query) {
  const { view, name, query } = place.peek();
  const present = Object.fromEntries([...query.keys()].map((key) => [key, query.getAll(key)]));
  history.replaceState(null, "", href(view, name, { ...present, ...changes }));
  place.value = readPlace();
}

export function failureId({ kind, name }: Failure): string {
  return `${kind}:${name}`;
}

export function whatIfHref(failures: Failure[]): string {
  return href("what-if", "", { fail: failures.map(failureId) });
}

export function supposedFailures(): Failure[] {
  return [...new Set(place.value.query.getAll("fail"))].flatMap((id) => {
    const [, kind, name] = id.match(/^(link|node|srlg|member):(.+)$/) ?? [];
    return name ? [{ kind, name } as Failure] : [];
  });
}

/** The what-if with `failure` added, or taken out if it is there. */
export function toggledWhatIfHref(failure: Failure): string {
  const before = supposedFailures();
  const others = before.filter((other) => failureId(other) !== failureId(failure));
  return whatIfHref(others.length < before.length ? others : [...before, failure]);
}
