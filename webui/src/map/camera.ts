// Panning and zooming. While the view moves, the last picture is only slid and scaled, which costs the same for
// any network; it is drawn afresh when the view rests.
import { select } from "d3-selection";
import "d3-transition";
import { type ZoomTransform, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import type { Viewport } from "./frame";
import type { Point } from "./point";

const REST_MS = 90;
const GLIDE_MS = 350;
const MARGIN = { side: 56, top: 76, bottom: 76 };
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

export class Camera {
  private readonly behaviour = zoom<HTMLElement, unknown>().scaleExtent([0.05, 2000]).clickDistance(4);
  private readonly observer = new ResizeObserver(() => this.resized());
  private drawn?: ZoomTransform;
  private timer?: number;
  /** What is kept in view as the window changes, until the user moves the map. */
  private subject?: { points: Point[]; closest: number };

  constructor(
    private readonly surface: HTMLElement,
    private readonly picture: HTMLElement,
    private readonly redraw: (viewport: Viewport) => void,
  ) {
    this.behaviour.on("zoom", ({ sourceEvent }) => {
      if (sourceEvent) this.subject = undefined;
      this.slide();
      clearTimeout(this.timer);
      this.timer = window.setTimeout(() => this.settle(), REST_MS);
    });
    select(surface).call(this.behaviour).on("dblclick.zoom", null);
    this.observer.observe(surface);
  }

  dispose() {
    clearTimeout(this.timer);
    this.observer.disconnect();
    select(this.surface).interrupt().on(".zoom", null);
  }

  /** To be called when the picture has been drawn for `transform`. */
  drew(transform: ZoomTransform) {
    this.drawn = transform;
    this.slide();
  }

  /** Brings the points into view, at a scale of at most `closest`. */
  frame(points: Point[], closest: number, glide = true) {
    this.subject = { points, closest };
    const target = this.fitting(points, closest);
    if (glide && this.drawn && !reducedMotion.matches) {
      select(this.surface).transition().duration(GLIDE_MS).call(this.behaviour.transform, target);
    } else {
      select(this.surface).call(this.behaviour.transform, target);
      this.settle();
    }
  }

  zoomBy(factor: number) {
    this.subject = undefined;
    select(this.surface).call(this.behaviour.scaleBy, factor);
  }

  panBy(dx: number, dy: number) {
    const { k } = zoomTransform(this.surface);
    this.subject = undefined;
    select(this.surface).call(this.behaviour.translateBy, dx / k, dy / k);
  }

  private fitting(points: Point[], closest: number): ZoomTransform {
    const span = (axis: keyof Point) => {
      const low = points.reduce((least, point) => Math.min(least, point[axis]), points[0]?.[axis] ?? 0);
      const high = points.reduce((most, point) => Math.max(most, point[axis]), low);
      return { middle: (low + high) / 2, size: high - low };
    };
    const [x, y] = [span("x"), span("y")];
    const width = Math.max(100, this.surface.clientWidth - 2 * MARGIN.side);
    const height = Math.max(100, this.surface.clientHeight - MARGIN.top - MARGIN.bottom);
    const k = x.size + y.size > 0 ? Math.min(width / x.size, height / y.size, closest) : 1;
    return zoomIdentity
      .translate(MARGIN.side + width / 2, MARGIN.top + height / 2)
      .scale(k)
      .translate(-x.middle, -y.middle);
  }

  private resized() {
    if (this.subject) this.frame(this.subject.points, this.subject.closest, false);
    else this.settle();
  }

  private slide() {
    if (!this.drawn) return;
    const now = zoomTransform(this.surface);
    const k = now.k / this.drawn.k;
    const [dx, dy] = [now.x - k * this.drawn.x, now.y - k * this.drawn.y];
    this.picture.style.transform = `translate(${dx}px, ${dy}px) scale(${k})`;
  }

  private settle() {
    clearTimeout(this.timer);
    const { clientWidth: width, clientHeight: height } = this.surface;
    this.redraw({ transform: zoomTransform(this.surface), width, height });
  }
}
