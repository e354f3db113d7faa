// Land, links and routers on a 2D canvas, which needs no GPU. What is singled out is drawn over it in SVG.
import { type Frame, LOAD_BANDS } from "./frame";
import { booked } from "./graph";
import type { Outline } from "./land";
import type { Point } from "./point";

type Pen = CanvasRenderingContext2D;
type Colour = (name: string) => string;

/** From this many links in sight, light ones are hairlines: clearer, and far cheaper without a GPU. */
const CROWD = 400;

function paintLand(pen: Pen, colour: Colour, { viewport }: Frame, land: Outline[]) {
  const { k, x, y } = viewport.transform;
  pen.save();
  pen.transform(k, 0, 0, k, x, y);
  pen.fillStyle = colour("land");
  pen.strokeStyle = colour("border-line");
  pen.lineWidth = 0.8 / k / devicePixelRatio;
  for (const { path, bounds } of land) {
    const [left, top] = viewport.transform.apply(bounds[0]);
    const [right, bottom] = viewport.transform.apply(bounds[1]);
    if (right < 0 || bottom < 0 || left > viewport.width || top > viewport.height || right - left < 2)
      continue;
    pen.fill(path);
    pen.stroke(path);
  }
  pen.restore();
}

function paintLinks(pen: Pen, colour: Colour, frame: Frame) {
  const { width, height } = frame.viewport;
  const { quiet, loads } = frame.scene;
  const bands = LOAD_BANDS.map((band) => ({ ...band, lines: [] as [Point, Point][] }));
  const down: [Point, Point][] = [];
  let inSight = 0;
  for (const link of frame.graph.links.values()) {
    const line = frame.line(link);
    const [a, b] = line;
    if (Math.max(a.x, b.x) < 0 || Math.min(a.x, b.x) > width) continue;
    if (Math.max(a.y, b.y) < 0 || Math.min(a.y, b.y) > height) continue;
    ++inSight;
    const load = quiet ? 0 : (loads?.get(link.name) ?? booked(link));
    (frame.isDown(link) ? down : bands.find(({ upTo }) => load <= upTo)?.lines)?.push(line);
  }

  // One long path would make the rasteriser sort all its edges; line by line is several times quicker.
  function stroke(lines: [Point, Point][]) {
    for (const [a, b] of lines) {
      pen.beginPath();
      pen.moveTo(a.x, a.y);
      pen.lineTo(b.x, b.y);
      pen.stroke();
    }
  }

  const crowded = inSight > CROWD;
  bands.forEach((band, i) => {
    const thinned = crowded && i === 0;
    pen.strokeStyle = colour(`load-${i}`);
    pen.lineWidth = thinned ? 1 / devicePixelRatio : band.width * (crowded ? 0.7 : 1);
    pen.globalAlpha =
      (quiet ? 0.5 : 1) * (thinned ? Math.max(0.25, Math.min(1, 35 / Math.sqrt(inSight))) : 1);
    stroke(band.lines);
  });
  pen.globalAlpha = 1;
  pen.strokeStyle = colour("bad");
  pen.lineWidth = 1.5;
  pen.setLineDash([3, 4]);
  stroke(down);
  pen.setLineDash([]);
}

function paintNodes(pen: Pen, colour: Colour, frame: Frame) {
  const radius = frame.nodeRadius * (frame.scene.quiet ? 0.75 : 1);
  pen.fillStyle = colour(frame.scene.quiet ? "load-0" : "router");
  pen.strokeStyle = colour("sea");
  pen.lineWidth = 1.5;
  for (const node of frame.visibleNodes) {
    const { x, y } = frame.at(node);
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
    if (radius > 3) pen.stroke();
  }
}

export function paint(canvas: HTMLCanvasElement, frame: Frame, land: Outline[]) {
  const { width, height } = frame.viewport;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  if (!pen) return;
  const style = getComputedStyle(canvas);
  const colour = (name: string) => style.getPropertyValue(`--${name}`);
  pen.scale(devicePixelRatio, devicePixelRatio);
  paintLand(pen, colour, frame, land);
  paintLinks(pen, colour, frame);
  paintNodes(pen, colour, frame);
}
