import { type Signal, useSignal } from "@preact/signals";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Failure } from "../api/types";
import { count, KIND_NAMES, percent } from "../format";
import { theme } from "../state/theme";
import { IconButton } from "../ui/controls";
import { Camera } from "./camera";
import { Finder } from "./finder";
import { Frame, type Viewport } from "./frame";
import { booked, type Graph } from "./graph";
import { loadLand, type Outline } from "./land";
import { Legend } from "./legend";
import { Overlay } from "./overlay";
import { paint } from "./paint";
import type { Point } from "./point";
import { scene } from "./scene";
import { StrokeLine } from "./symbols";

const PAN_STEP = 80;
const ZOOM_STEP = 1.5;
/** A network of up to this many routers stays recognisable: the map closes in on a part only a little. */
const SMALL_NETWORK = 100;

type Hover = { element: Failure; at: Point } | undefined;

function useLand({ placement: { projection } }: Graph): Outline[] {
  const [land, setLand] = useState<{ of?: object; outlines: Outline[] }>({ outlines: [] });
  useEffect(() => {
    if (!projection) return;
    loadLand(projection).then(
      (outlines) => setLand({ of: projection, outlines }),
      (error) => console.warn("The map goes without its outline:", error),
    );
  }, [projection]);
  return useMemo(() => (land.of === projection ? land.outlines : []), [land, projection]);
}

function Tooltip({ frame, hover }: { frame: Frame; hover: Signal<Hover> }) {
  if (!hover.value) return null;
  const { element, at } = hover.value;
  const link = element.kind === "link" ? frame.graph.links.get(element.name) : undefined;
  const subject = link ?? frame.graph.nodes.get(element.name);
  if (!subject) return null;
  const load = link && frame.scene.loads?.get(link.name);
  const facts = [
    !subject.up && "down",
    subject.draining && "in maintenance",
    link?.directions[0]?.bandwidth &&
      (load === undefined ? `${percent(booked(link))} booked` : `${percent(load)} load`),
    `${count(subject.lsps, "LSP")}${link ? "" : " in transit"}`,
    count(subject.backups, "backup"),
  ];
  const side =
    at.x > frame.viewport.width / 2 ? { right: frame.viewport.width - at.x + 12 } : { left: at.x + 12 };
  const inPixels = Object.entries({ ...side, top: at.y + 14 }).map(([edge, offset]) => [edge, `${offset}px`]);
  return (
    <>
      <svg aria-hidden="true">
        {link && <StrokeLine stroke={{ link: link.name, kind: "selected" }} line={frame.line(link)} />}
      </svg>
      <div class="tooltip" style={Object.fromEntries(inPixels)}>
        <small>{KIND_NAMES[element.kind]}</small> <b>{element.name}</b>
        <div>{facts.filter(Boolean).join(" · ")}</div>
      </div>
    </>
  );
}

interface Props {
  graph: Graph;
  broken: Failure[];
  onPick: (element: Failure) => void;
}

export function NetworkMap({ graph, broken, onPick }: Props) {
  const surface = useRef<HTMLDivElement>(null);
  const picture = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const camera = useRef<Camera | undefined>(undefined);
  const [viewport, setViewport] = useState<Viewport | undefined>(undefined);
  const hover = useSignal<Hover>(undefined);
  const land = useLand(graph);
  const shown = scene.value;
  const frame = useMemo(
    () => viewport && new Frame(graph, shown, viewport, broken),
    [graph, shown, viewport, broken],
  );

  function showAll() {
    camera.current?.frame([...graph.nodes.values()], Number.POSITIVE_INFINITY);
  }

  function showFocus() {
    const points = shown.focus?.nodes.flatMap((name) => graph.nodes.get(name) ?? []) ?? [];
    if (points.length > 1) camera.current?.frame(points, graph.nodes.size <= SMALL_NETWORK ? 1.7 : 200);
    // While a panel loads, its focus has no key, and the map waits where it is.
    else if (shown.focus?.key !== "" || !viewport) showAll();
  }

  useLayoutEffect(() => {
    if (surface.current && picture.current)
      camera.current = new Camera(surface.current, picture.current, setViewport);
    return () => camera.current?.dispose();
  }, []);
  // A live update must not move the map.
  useLayoutEffect(showFocus, [graph.placement.identity, shown.focus?.key]);
  // The canvas takes its colours from the theme.
  useLayoutEffect(() => {
    if (!frame || !canvas.current) return;
    paint(canvas.current, frame, land);
    camera.current?.drew(frame.viewport.transform);
  }, [frame, land, theme.value]);

  function pointedAt(event: MouseEvent): Hover {
    const corner = picture.current?.getBoundingClientRect();
    if (!corner || !frame) return undefined;
    // The picture may still be slid and scaled from where it was drawn.
    const scale = frame.viewport.width / corner.width;
    const at = { x: (event.clientX - corner.x) * scale, y: (event.clientY - corner.y) * scale };
    const element = frame.elementAt(at);
    return element && { element, at };
  }

  function setHover(next?: Hover) {
    hover.value = next;
    surface.current?.classList.toggle("pointing", next !== undefined);
  }

  function onKeyDown(event: KeyboardEvent) {
    const action = {
      ArrowLeft: () => camera.current?.panBy(PAN_STEP, 0),
      ArrowRight: () => camera.current?.panBy(-PAN_STEP, 0),
      ArrowUp: () => camera.current?.panBy(0, PAN_STEP),
      ArrowDown: () => camera.current?.panBy(0, -PAN_STEP),
      "+": () => camera.current?.zoomBy(ZOOM_STEP),
      "=": () => camera.current?.zoomBy(ZOOM_STEP),
      "-": () => camera.current?.zoomBy(1 / ZOOM_STEP),
      "0": showAll,
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  return (
    <section class="map" aria-label="Map" data-geographic={graph.placement.projection !== undefined}>
      <div
        ref={surface}
        class="surface"
        role="application"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it is moved with the keys
        tabIndex={0}
        aria-label="Network map. The arrow keys move it, plus and minus zoom, and zero shows it all."
        onKeyDown={onKeyDown}
        onPointerMove={(event) => setHover(event.buttons ? undefined : pointedAt(event))}
        onPointerLeave={() => setHover()}
        onWheelCapture={() => setHover()}
        onClick={(event) => {
          const element = pointedAt(event)?.element;
          setHover();
          if (element) onPick(element);
        }}
      >
        <div ref={picture} class="picture">
          <canvas ref={canvas} />
          {frame && <Overlay frame={frame} />}
        </div>
        {frame && <Tooltip frame={frame} hover={hover} />}
      </div>
      <Finder graph={graph} onPick={onPick} />
      <div class="zoom">
        <IconButton icon="plus" label="Zoom in" onClick={() => camera.current?.zoomBy(ZOOM_STEP)} />
        <IconButton icon="minus" label="Zoom out" onClick={() => camera.current?.zoomBy(1 / ZOOM_STEP)} />
        <IconButton icon="fit" label="Show the whole network" onClick={showAll} />
      </div>
      {frame && <Legend frame={frame} />}
    </section>
  );
}
