// What needs no browser.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { bandwidth, percent } from "../src/format";
import { stressLayout } from "../src/map/stress";

describe("Figures", () => {
  it("rounds bandwidth before it picks the unit", () => {
    const shown = [0, 999, 999_999, 2_500_000_000, 4.6121e12].map((value) =>
      bandwidth(value).replace("\u00a0", " "),
    );
    assert.deepEqual(shown, ["0 bit/s", "999 bit/s", "1 Mbit/s", "2.5 Gbit/s", "4.61 Tbit/s"]);
  });

  it("says 100% only of what is just that", () => {
    assert.deepEqual(
      [percent(0.99999, 1), percent(1), percent(1.001), percent(0.996)],
      ["99.9%", "100%", "101%", "99%"],
    );
  });
});

describe("The automatic layout", () => {
  it("unfolds a ring into a circle, the same each time", () => {
    const edges = Array.from({ length: 60 }, (_, i): [number, number] => [i, (i + 1) % 60]);
    const points = stressLayout(60, edges, 1000);
    for (const { x, y } of points) assert.ok(Math.hypot(x - 500, y - 500) > 450);
    assert.deepEqual(stressLayout(60, edges, 1000), points);
  });

  it("keeps apart routers that have no links", () => {
    assert.deepEqual(stressLayout(1, [], 1000), [{ x: 500, y: 500 }]);
    const points = stressLayout(6, [[0, 1]], 1000);
    for (const a of points)
      for (const b of points) assert.ok(a === b || Math.hypot(a.x - b.x, a.y - b.y) > 50);
  });
});
