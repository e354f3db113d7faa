// Requests to the REST API, and the token that they carry.
import { signal } from "@preact/signals";
import type { Page, Role } from "./types";

const TOKEN_KEY = "byway.token";
export const LARGEST_PAGE = 10_000;

/** Undefined until the server has answered. */
export const role = signal<Role | undefined>(undefined);
export const token = signal(sessionStorage.getItem(TOKEN_KEY) ?? localStorage.getItem(TOKEN_KEY) ?? "");

export function keepToken(value: string, beyondThisTab = false) {
  for (const storage of [sessionStorage, localStorage]) storage.removeItem(TOKEN_KEY);
  if (value) (beyondThisTab ? localStorage : sessionStorage).setItem(TOKEN_KEY, value);
  token.value = value;
}

export class ApiError extends Error {
  /** `status` is 0 when no answer came. */
  constructor(
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }
}

export function asApiError(error: unknown): ApiError {
  return error instanceof ApiError
    ? error
    : new ApiError(0, error instanceof Error ? error.message : `${error}`);
}

export type Query = Record<string, string | number | boolean | string[] | undefined>;

/** Leaves out what is undefined or empty. */
export function withQuery(path: string, query: Query): string {
  const pairs = Object.entries(query).flatMap(([key, value]) =>
    [value ?? []]
      .flat()
      .filter((item) => item !== "")
      .map((item) => `${key}=${encodeURIComponent(item)}`),
  );
  return pairs.length ? `${path}?${pairs.join("&")}` : path;
}

/** The path of a named resource. Names may hold any character. */
export function pathTo(collection: string, name: string): string {
  return `${collection}/${encodeURIComponent(name)}`;
}

/** Relative to the page, so that a proxy may serve Byway below a prefix. */
export function apiUrl(path: string): URL {
  return new URL(`api/v1/${path}`, document.baseURI);
}

interface Options {
  /** A Blob goes as it is, anything else as JSON. */
  body?: unknown;
  signal?: AbortSignal;
  bearer?: string;
}

export async function request<Reply>(method: string, path: string, options: Options = {}): Promise<Reply> {
  const { body, signal, bearer = token.peek() } = options;
  const headers = new Headers();
  // A header holds bytes, and the server compares them with the token's UTF-8.
  if (bearer)
    headers.set("Authorization", `Bearer ${String.fromCharCode(...new TextEncoder().encode(bearer))}`);
  if (body)
    headers.set("Content-Type", body instanceof Blob ? "application/octet-stream" : "application/json");
  const response = await fetch(apiUrl(path), {
    method,
    headers,
    signal,
    cache: "no-store",
    body: body instanceof Blob ? body : JSON.stringify(body),
  }).catch(() => {
    throw new ApiError(0, "The server does not answer.");
  });
  if (response.ok) return response.status === 204 ? (undefined as Reply) : response.json();
  const problem = await response.json().catch(() => ({}));
  throw new ApiError(
    response.status,
    problem.detail ?? `The server answered with status ${response.status}.`,
  );
}

export function get<Reply>(path: string, signal?: AbortSignal): Promise<Reply> {
  return request("GET", path, { signal });
}

/** Every page of a list. */
export async function getAll<Item>(path: string, key: string, query: Query, signal?: AbortSignal) {
  let items: Item[] = [];
  for (;;) {
    const paged = withQuery(path, { ...query, offset: items.length, limit: LARGEST_PAGE });
    const page = await get<Page<string, Item>>(paged, signal);
    const more = page[key] ?? [];
    items = items.concat(more);
    if (more.length === 0 || items.length >= page.total) return items;
  }
}
