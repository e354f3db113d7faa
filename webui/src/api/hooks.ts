// How views read from the server and write to it.
import { useEffect, useRef, useState } from "preact/hooks";
import { type ApiError, asApiError, get, type Query, withQuery } from "./client";
import { announce, subscribe, type Topic } from "./live";
import type { Page } from "./types";

const SHORTEST_REST_MS = 300;
const LONGEST_REST_MS = 60_000;

export interface Resource<Data> {
  data?: Data;
  error?: ApiError;
  /** The data is still that of the key before. */
  outdated?: boolean;
}

/**
 * Loads when `key` changes, and again when `topic` is announced; nothing while `key` is undefined.
 * It rests longer after a slow load, so that a storm of changes cannot swamp the server or the page.
 */
export function useLoaded<Data>(
  key: string | undefined,
  load: (signal: AbortSignal) => Promise<Data>,
  topic: Topic = "plan",
): Resource<Data> {
  const [state, setState] = useState<Resource<Data> & { key?: string }>({});
  const latestLoad = useRef(load);
  latestLoad.current = load;

  useEffect(() => {
    if (key === undefined) return undefined;
    const stop = new AbortController();
    let busy = false;
    let stale = false;

    async function refresh() {
      stale = true;
      if (busy) return;
      busy = true;
      while (stale && !stop.signal.aborted) {
        stale = false;
        const began = performance.now();
        const result: Resource<Data> = await latestLoad.current(stop.signal).then(
          (data) => ({ data }),
          (error) => ({ error: asApiError(error) }),
        );
        if (stop.signal.aborted) return;
        // What was last known stays while the server is away; the banner says how old it is.
        const away = result.error?.status === 0;
        // Most activity concerns something else, and need not redraw this.
        const same = (data: Data) =>
          topic === "activity" && JSON.stringify(data) === JSON.stringify(result.data);
        setState((before) =>
          before.key === key && before.data && (away || same(before.data)) ? before : { key, ...result },
        );
        const serverTime = away ? 0 : performance.now() - began;
        const rest = Math.min(SHORTEST_REST_MS + 2 * serverTime, LONGEST_REST_MS);
        await new Promise((resume) => setTimeout(resume, rest));
      }
      busy = false;
    }

    refresh();
    const unsubscribe = subscribe(topic, refresh);
    return () => {
      unsubscribe();
      stop.abort();
    };
  }, [key, topic]);

  if (key === undefined) return {};
  return state.key === key ? state : { data: state.data, outdated: true };
}

export function useGet<Data>(path: string | undefined, topic: Topic = "plan"): Resource<Data> {
  return useLoaded(path, (signal) => get<Data>(path ?? "", signal), topic);
}

export interface Paging {
  offset: number;
  size: number;
  total: number;
  turnTo(offset: number): void;
}

/** One page of a list, whose items are under `key` in the reply. Another query begins at the first page. */
export function usePage<Item>(path: string, key: string, query: Query, size: number, topic: Topic = "plan") {
  const list = withQuery(path, query);
  const [place, setPlace] = useState({ list, offset: 0 });
  const offset = place.list === list ? place.offset : 0;
  const { data, error } = useGet<Page<string, Item>>(
    withQuery(path, { ...query, offset, limit: size }),
    topic,
  );
  const total = data?.total ?? 0;
  useEffect(() => {
    if (offset > 0 && offset >= total) setPlace({ list, offset: 0 });
  }, [list, offset, total]);
  const paging: Paging = { offset, size, total, turnTo: (to) => setPlace({ list, offset: to }) };
  return { data: data?.[key], error, paging };
}

/** A change that the user asks for: whether it is under way, and why it was refused. */
export function useAction() {
  const [state, setState] = useState<{ busy: boolean; error?: ApiError }>({ busy: false });
  async function run(action: () => Promise<unknown>) {
    setState({ busy: true });
    try {
      await action();
      setState({ busy: false });
      announce("activity");
    } catch (error) {
      setState({ busy: false, error: asApiError(error) });
    }
  }
  return { ...state, run };
}
