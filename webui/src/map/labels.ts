// Chooses the labels that fit without touching each other, the most important first.
import type { Point } from "./point";

const HEIGHT = 15;
const LONGEST = 26;
/** The map's controls and its legend lie over this much of its top and bottom. */
const RIM = 42;
// biome-ignore format: four sides, then four corners
const SIDES = [[0, -1], [1, 0], [0, 1], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]] as const;

interface Box extends Point {
  width: number;
  height: number;
}

export interface Label extends Box {
  text: string;
}

const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text: string): number {
  if (!ruler) return 7 * text.length;
  ruler.font = "600 11.5px Inter, sans-serif";
  return ruler.measureText(text).width;
}

/** Whether the line from `a` to `b` passes through the box: it must be within both slabs at once. */
function crosses(a: Point, b: Point, box: Box): boolean {
  const within = (axis: keyof Point, size: number) => {
    const ends = [-size / 2, size / 2].map((edge) => (box[axis] + edge - a[axis]) / (b[axis] - a[axis]));
    return { from: Math.min(...ends), to: Math.max(...ends) };
  };
  const [x, y] = [within("x", box.width), within("y", box.height)];
  return Math.max(0, x.from, y.from) <= Math.min(1, x.to, y.to);
}

export class LabelSpace {
  private readonly taken: Box[] = [];

  constructor(private readonly size: { width: number; height: number }) {}

  /** Keeps labels off a mark. */
  reserve({ x, y }: Point, radius: number) {
    this.taken.push({ x, y, width: 2 * radius, height: 2 * radius });
  }

  /** Beside a mark and at least `room` from all else, on the free side that fewest of its lines cross. */
  beside(at: Point, radius: number, name: string, lineEnds: Point[], room = 0): Label | undefined {
    const text = name.length > LONGEST ? `${name.slice(0, LONGEST - 1)}…` : name;
    const width = textWidth(text);
    const sides = SIDES.map(([dx, dy]) => {
      const gap = dx && dy ? 0.75 * radius + 1 : radius + 3;
      const spot = { x: at.x + dx * (gap + width / 2), y: at.y + dy * (gap + HEIGHT / 2) };
      const box = { ...spot, width, height: HEIGHT };
      return { ...spot, crossings: lineEnds.filter((end) => crosses(at, end, box)).length };
    });
    sides.sort((a, b) => a.crossings - b.crossings);
    return this.claim(sides, { text, width, height: HEIGHT }, room);
  }

  /** Centred on the first free spot, with a rim round the text. */
  upon(spots: Point[], text: string): Label | undefined {
    return this.claim(spots, { text, width: textWidth(text) + 10, height: HEIGHT + 2 }, 0);
  }

  private claim(spots: Point[], shape: Omit<Label, keyof Point>, room: number): Label | undefined {
    const { width, height } = shape;
    const inside = ({ x, y }: Point) =>
      x > width / 2 &&
      y > RIM + height / 2 &&
      x < this.size.width - width / 2 &&
      y < this.size.height - RIM - height / 2;
    const touches = (spot: Point, box: Box) =>
      Math.abs(spot.x - box.x) < (width + box.width) / 2 + room &&
      Math.abs(spot.y - box.y) < (height + box.height) / 2 + room;
    const free = spots.find((spot) => inside(spot) && !this.taken.some((box) => touches(spot, box)));
    const label = free && { ...free, ...shape };
    if (label) this.taken.push(label);
    return label;
  }
}
