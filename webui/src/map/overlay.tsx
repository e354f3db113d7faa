// What the map singles out: routes, marks and names.
import { percent } from "../format";
import { between, distance, type Frame } from "./frame";
import { booked, type GraphLink, type GraphNode, groupBy, type Point } from "./graph";
import { type Label, LabelSpace } from "./labels";
import type { Pin, Stroke, StrokeKind } from "./scene";

/** Routes on one link keep to the right, each kind in its own lane, so that none hides another. */
const ASIDE: Record<StrokeKind, number> = {
  selected: 0,
  primary: 0,
  backup: 4.5,
  traffic: 5.5,

  deviation: 9.5,
};
const PIN_RADIUS = 10;
const SHORTEST_WITH_ARROW = 34;
/** With more routers than this in sight, only the best connected are named. */
const MOST_NAMES = 90;
const MANY_PASSED = 40;
const MOST_OVERLOAD_TAGS = 20;

function moveTo({ x, y }: Point): string {
  return `translate(${x.toFixed(1)} ${y.toFixed(1)})`;
}

export function StrokeLine({ stroke, line: [a, b] }: { stroke: Omit<Stroke, "from">; line: [Point, Point] }) {
  const degrees = (Math.atan2(b.y - a.y, b.x - a.x) * 180) / Math.PI;
  const arrow = stroke.kind !== "selected" && !stroke.minor && distance(a, b) > SHORTEST_WITH_ARROW;
  return (
    <g
      class={`stroke ${stroke.kind}`}
      data-link={stroke.link}
      data-shared={stroke.shared}
      data-faint={stroke.faint}
      data-minor={stroke.minor}
    >
      <line x1={a.x} y1={a.y} x2={b.x} y2={b.y} />
      {arrow && <path d="M-5 -5L6 0L-5 5z" transform={`${moveTo(between(a, b, 0.64))} rotate(${degrees})`} />}
    </g>
  );
}

export function PinMark({ pin, at, small }: { pin: Omit<Pin, "node">; at: Point; small?: boolean }) {
  return (
    <g class="pin" transform={`${moveTo(at)} scale(${small ? 0.45 : 1})`}>
      {pin.merge && <path class="merge" d="M0 -16L16 0L0 16L-16 0z" />}
      <circle r={pin.text ? 9 : 6.5} />
      {!small && <text>{pin.text}</text>}
    </g>
  );
}

export function ConditionMark({ down, at }: { down: boolean; at: Point }) {
  return down ? (
    <g class="condition down" transform={moveTo(at)}>
      <circle r="8.5" />
      <path d="M-3.2 -3.2L3.2 3.2M3.2 -3.2L-3.2 3.2" />
    </g>
  ) : (
    <g class="condition maintenance" transform={moveTo(at)}>
      <rect x="-7.5" y="-7.5" width="15" height="15" rx="3" />
      <path d="M-2.2 -3.2V3.2M2.2 -3.2V3.2" />
    </g>
  );
}

function conditions(frame: Frame) {
  const nodes = frame.visibleNodes
    .filter((node) => node.draining || frame.downNodes.has(node))
    .map((node) => ({ at: frame.at(node), down: frame.downNodes.has(node) }));
  const links = [...frame.graph.links.values()]
    .filter((link) => link.draining || frame.cutLinks.has(link))
    .map((link) => ({ at: between(...frame.line(link), 0.5), down: frame.cutLinks.has(link) }));
  return [...links, ...nodes].filter(({ at }) => frame.shows(at));
}

function spotsAlong(line: [Point, Point]): Point[] {
  return distance(...line) < 44 ? [] : [0.38, 0.5, 0.25].map((share) => between(...line, share));
}

function strokeTags(strokes: { stroke: Stroke; line: [Point, Point] }[], space: LabelSpace) {
  const labelled = strokes.filter(({ stroke }) => stroke.label && !stroke.faint);
  return [...groupBy(labelled, ({ stroke }) => [stroke.stretch ?? stroke.link]).values()].flatMap(
    (stretch) => {
      const spots = stretch
        .sort((a, b) => distance(...b.line) - distance(...a.line))
        .flatMap(({ line }) => spotsAlong(line));
      return stretch
        .slice(0, 1)
        .map(({ stroke }) => ({ kind: stroke.kind, label: space.upon(spots, stroke.label ?? "") }));
    },
  );
}

function overloadTags(frame: Frame, space: LabelSpace) {
  if (frame.scene.quiet || frame.scene.loads) return [];
  return [...frame.graph.links.values()]
    .filter((link) => booked(link) > 1)
    .sort((a, b) => booked(b) - booked(a))
    .slice(0, MOST_OVERLOAD_TAGS)
    .map((link) => ({
      kind: "overload",
      label: space.upon(spotsAlong(frame.line(link)), percent(booked(link))),
    }));
}

function neighbours(frame: Frame, links: GraphLink[], node: GraphNode): Point[] {
  return links.map(({ a, b }) => frame.at(a === node ? b : a));
}

function backgroundNames(frame: Frame, space: LabelSpace, named: Set<GraphNode>): (Label | undefined)[] {
  const crowded = frame.visibleNodes.length > MOST_NAMES;
  if (crowded && named.size > 0 && frame.scene.quiet) return [];
  const others = frame.visibleNodes.filter((node) => !named.has(node));
  if (!crowded) for (const node of others) space.reserve(frame.at(node), frame.nodeRadius);
  return others
    .sort((a, b) => b.links.length - a.links.length || b.lsps - a.lsps)
    .slice(0, 2 * MOST_NAMES)
    .map((node) =>
      space.beside(
        frame.at(node),
        frame.nodeRadius,
        node.name,
        neighbours(frame, node.links, node),
        crowded ? 30 : 0,
      ),
    );
}

function Name({ label, kind }: { label?: Label; kind: string }) {
  return label ? (
    <text class={`name ${kind}`} x={label.x} y={label.y}>
      {label.text}
    </text>
  ) : null;
}

function Tag({ label, kind }: { label?: Label; kind: string }) {
  return label ? (
    <g class={`tag ${kind}`} transform={moveTo(label)}>
      <rect x={-label.width / 2} y={-label.height / 2} width={label.width} height={label.height} rx="8" />
      <text>{label.text}</text>
    </g>
  ) : null;
}

export function Overlay({ frame }: { frame: Frame }) {
  const { graph, scene } = frame;
  const space = new LabelSpace(frame.viewport);
  const byLink = groupBy(scene.strokes ?? [], ({ link }) => [link]);
  const strokes = (scene.strokes ?? []).flatMap((stroke) => {
    const link = graph.links.get(stroke.link);
    const alone = scene.quiet && byLink.get(stroke.link)?.length === 1;
    return link
      ? [{ stroke, link, line: frame.line(link, stroke.from, alone ? 0 : ASIDE[stroke.kind]) }]
      : [];
  });
  let lastFullPin: Point | undefined;
  const pins = (scene.pins ?? []).flatMap((pin) => {
    const node = graph.nodes.get(pin.node);
    if (!node) return [];
    const at = frame.at(node);
    // Along a long LSP full pins would pile up; zooming in brings them back.
    const small = lastFullPin !== undefined && distance(lastFullPin, at) < 2.6 * PIN_RADIUS;
    if (!small) lastFullPin = at;
    return [{ pin, node, at, small }];
  });
  const marks = conditions(frame);

  const radii = new Map<GraphNode, number>();
  for (const { pin, node, small } of pins) radii.set(node, small ? 5 : pin.merge ? 14 : PIN_RADIUS);
  for (const node of frame.downNodes) radii.set(node, PIN_RADIUS);
  const passed = new Set(strokes.flatMap(({ link }) => [link.a, link.b]).filter((node) => !radii.has(node)));
  const passedRadius = passed.size > MANY_PASSED ? 2.5 : 4.5;
  for (const node of passed) radii.set(node, passedRadius);
  for (const [node, radius] of radii) space.reserve(frame.at(node), radius);
  for (const { at } of marks) space.reserve(at, PIN_RADIUS);

  const drawn = new Set(strokes.map(({ link }) => link));
  function nameOf(node: GraphNode) {
    // A drawn route counts twice: a name across it does more harm.
    const lines = [...node.links, ...node.links.filter((link) => drawn.has(link))];
    return space.beside(
      frame.at(node),
      radii.get(node) ?? 0,
      node.name,
      neighbours(frame, lines, node),
      passed.has(node) && passed.size > MANY_PASSED ? 14 : 0,
    );
  }
  const names = [...radii.keys()].filter((node) => !passed.has(node)).map(nameOf);
  const tags = [...strokeTags(strokes, space), ...overloadTags(frame, space)];
  names.push(...[...passed].map(nameOf));
  const background = backgroundNames(frame, space, new Set(radii.keys()));

  return (
    <>
      <svg class="routes" aria-hidden="true">
        {strokes.map(({ stroke, line }) => (
          <StrokeLine key={`${stroke.kind} ${stroke.link} ${stroke.from}`} stroke={stroke} line={line} />
        ))}
      </svg>
      <svg class="marks" aria-hidden="true">
        {[...passed].map((node) => (
          <circle key={node.name} class="passed" r={passedRadius} transform={moveTo(frame.at(node))} />
        ))}
        {background.map((label, i) => (
          <Name key={i} label={label} kind={scene.quiet ? "faint" : ""} />
        ))}
        {tags.map((tag, i) => (
          <Tag key={i} {...tag} />
        ))}
        {pins
          .sort((a, b) => Number(b.small) - Number(a.small))
          .map(({ pin, at, small }) => (
            <PinMark key={pin.node} pin={pin} at={at} small={small} />
          ))}
        {marks.map((mark, i) => (
          <ConditionMark key={i} {...mark} />
        ))}
        {names.map((label, i) => (
          <Name key={i} label={label} kind="strong" />
        ))}
      </svg>
    </>
  );
}
