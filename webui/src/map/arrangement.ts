// Where a scene's routes, marks and names go on the screen.
import { percent } from "../format";
import { between, distance, type Frame } from "./frame";
import { booked, type GraphLink, type GraphNode, groupBy } from "./graph";
import { type Label, LabelSpace } from "./labels";
import type { Point } from "./point";
import type { StrokeKind } from "./scene";

/** Routes on one link keep to the right, each kind in its own lane, so that none hides another. */
const ASIDE: Record<StrokeKind, number> = {
  selected: 0,
  primary: 0,
  backup: 4.5,
  traffic: 5.5,
  deviation: 9.5,
};
const PIN_RADIUS = 10;
/** With more routers than this in sight, only the best connected are named. */
const MOST_NAMES = 90;
const MANY_PASSED = 40;
const MOST_OVERLOAD_TAGS = 20;

function placeStrokes(frame: Frame) {
  const { strokes = [], quiet } = frame.scene;
  const byLink = groupBy(strokes, ({ link }) => [link]);
  return strokes.flatMap((stroke) => {
    const link = frame.graph.links.get(stroke.link);
    const aside = quiet && byLink.get(stroke.link)?.length === 1 ? 0 : ASIDE[stroke.kind];
    return link ? [{ stroke, link, line: frame.line(link, stroke.from, aside) }] : [];
  });
}

function placePins(frame: Frame) {
  let lastFull: Point | undefined;
  return (frame.scene.pins ?? []).flatMap((pin) => {
    const node = frame.graph.nodes.get(pin.node);
    if (!node) return [];
    const at = frame.at(node);
    // Along a long LSP full pins would pile up; zooming in brings them back.
    const small = lastFull !== undefined && distance(lastFull, at) < 2.6 * PIN_RADIUS;
    if (!small) lastFull = at;
    return [{ pin, node, at, small }];
  });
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

/** On the line, or next to one that the tag would cover. */
function spotsAlong(line: [Point, Point]): Point[] {
  if (distance(...line) >= 44) return [0.38, 0.5, 0.25].map((share) => between(...line, share));
  const { x, y } = between(...line, 0.5);
  return [-1, 1].flatMap((side) => [
    { x: x + 28 * side, y },
    { x, y: y + 16 * side },
  ]);
}

function strokeTags(strokes: ReturnType<typeof placeStrokes>, space: LabelSpace) {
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

/** Labels claim their space in order of importance: pinned and failed routers, tags, routes' routers, the rest. */
export function arrange(frame: Frame) {
  const space = new LabelSpace(frame.viewport);
  const strokes = placeStrokes(frame);
  const pins = placePins(frame);
  const marks = conditions(frame);
  const drawn = new Set(strokes.map(({ link }) => link));
  function nameOf(node: GraphNode, radius: number, room = 0) {
    // A drawn route counts twice: a name across it does more harm.
    const lines = [...node.links, ...node.links.filter((link) => drawn.has(link))];
    return space.beside(frame.at(node), radius, node.name, neighbours(frame, lines, node), room);
  }

  const marked = new Map<GraphNode, number>();
  for (const { pin, node, small } of pins) marked.set(node, small ? 5 : pin.merge ? 14 : PIN_RADIUS);
  for (const node of frame.downNodes) marked.set(node, PIN_RADIUS);
  const passed = [...new Set([...drawn].flatMap(({ a, b }) => [a, b]))].filter((node) => !marked.has(node));
  const many = passed.length > MANY_PASSED;
  const dots = passed.map((node) => ({ node, at: frame.at(node), radius: many ? 2.5 : 4.5 }));

  for (const [node, radius] of marked) space.reserve(frame.at(node), radius);
  for (const { at } of marks) space.reserve(at, PIN_RADIUS);
  // Many small dots would leave no room for what matters more.
  if (!many) for (const { at, radius } of dots) space.reserve(at, radius);
  const names = [...marked].map(([node, radius]) => nameOf(node, radius));
  const tags = [...strokeTags(strokes, space), ...overloadTags(frame, space)];
  if (many) for (const { at, radius } of dots) space.reserve(at, radius);
  names.push(...dots.map(({ node, radius }) => nameOf(node, radius, many ? 14 : 0)));
  const background = backgroundNames(frame, space, new Set([...marked.keys(), ...passed]));
  return { strokes, pins, marks, dots, tags, names, background };
}
