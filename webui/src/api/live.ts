// The event stream. Events only say what is stale; each view then reads again what it shows.
import { signal } from "@preact/signals";
import { apiUrl, get, role, token } from "./client";
import type { Role } from "./types";

/** plan: a new version. activity: that, or anything else that happened. */
export type Topic = "plan" | "activity";

const RETRY_MS = 2000;
const PROBE_MS = 10_000;

/** When the connection was lost, while it is. */
export const lostAt = signal<Date | undefined>(undefined);
export const connected = signal(false);

const listeners = new Set<{ topic: Topic; notify: () => void }>();

export function subscribe(topic: Topic, notify: () => void): () => void {
  const listener = { topic, notify };
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function announce(topic: Topic) {
  for (const listener of listeners) if (topic === "plan" || listener.topic === topic) listener.notify();
}

function openSocket(): WebSocket {
  const url = apiUrl("events");
  url.protocol = url.protocol === "https:" ? "wss:" : "ws:";
  // A browser cannot set a WebSocket's headers, so the token travels as a subprotocol.
  const hex = Array.from(new TextEncoder().encode(token.peek()), (byte) =>
    byte.toString(16).padStart(2, "0"),
  );
  return new WebSocket(url, hex.length ? ["byway", `byway.bearer.${hex.join("")}`] : ["byway"]);
}

/** Keeps `role` true and the stream open, until the returned function is called. */
export function stayConnected(): () => void {
  let socket: WebSocket | undefined;
  let timer: number | undefined;
  let stopped = false;

  function hangUp() {
    if (socket) socket.onclose = socket.onmessage = null;
    socket?.close();
    socket = undefined;
    connected.value = false;
  }

  function probeIn(delay: number) {
    clearTimeout(timer);
    timer = window.setTimeout(probe, delay);
  }

  function lose() {
    hangUp();
    lostAt.value ??= new Date();
    probeIn(RETRY_MS);
  }

  function receive(message: MessageEvent<string>) {
    const { type } = JSON.parse(message.data);
    connected.value = true;
    lostAt.value = undefined;
    announce(["hello", "plan", "overflow"].includes(type) ? "plan" : "activity");
  }

  // A cut cable closes no socket, so silence is told from calm by asking.
  async function probe() {
    const session = await get<{ role: Role }>("session", AbortSignal.timeout(PROBE_MS)).catch(
      () => undefined,
    );
    if (stopped) return;
    if (!session) return lose();
    role.value = session.role;
    if (session.role === "anyone") {
      hangUp();
      lostAt.value = undefined;
    } else if (!socket) {
      socket = openSocket();
      socket.onmessage = receive;
      socket.onclose = lose;
    }
    probeIn(PROBE_MS);
  }

  probe();
  return () => {
    stopped = true;
    clearTimeout(timer);
    hangUp();
  };
}
