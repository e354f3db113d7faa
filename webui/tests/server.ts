// The real server, on a free loopback port.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

export class Server {
  private constructor(
    readonly url: string,
    readonly stop: () => Promise<void>,
  ) {}

  static async start(...words: string[]): Promise<Server> {
    const listen = words.includes("--http") ? [] : ["--http", "127.0.0.1:0"];
    const child = spawn(process.env.BYWAY ?? "../build/byway", [...words, ...listen]);
    let log = "";
    child.stderr.on("data", (text) => {
      log += text;
    });
    const closed = once(child, "close");
    const [url] = await Promise.race([once(createInterface(child.stdout), "line"), closed.then(() => [])]);
    assert.ok(url, `byway did not start: ${log}`);
    return new Server(url, async () => {
      child.kill();
      await closed;
    });
  }

  /** Asks the API as another client would. */
  async api<Reply>(path: string, method = "GET", body?: unknown): Promise<Reply> {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(`${this.url}/api/v1/${path}`, {
      method,
      headers,
      body: JSON.stringify(body),
    });
    const text = await response.text();
    assert.ok(response.ok, `${method} ${path}: ${text}`);
    return text && JSON.parse(text);
  }
}
