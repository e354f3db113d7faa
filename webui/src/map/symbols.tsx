// The map's symbols, which the legend shares.
import { between, distance } from "./frame";
import type { Label } from "./labels";
import type { Point } from "./point";
import type { Pin, Stroke } from "./scene";

const SHORTEST_WITH_ARROW = 34;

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

export function Name({ label, kind }: { label?: Label; kind: string }) {
  return label ? (
    <text class={`name ${kind}`} x={label.x} y={label.y}>
      {label.text}
    </text>
  ) : null;
}

export function Tag({ label, kind }: { label?: Label; kind: string }) {
  return label ? (
    <g class={`tag ${kind}`} transform={moveTo(label)}>
      <rect x={-label.width / 2} y={-label.height / 2} width={label.width} height={label.height} rx="8" />
      <text>{label.text}</text>
    </g>
  ) : null;
}
