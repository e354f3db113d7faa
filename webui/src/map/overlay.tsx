// What the map singles out: routes, marks and names.
import { arrange } from "./arrangement";
import type { Frame } from "./frame";
import { ConditionMark, Name, PinMark, StrokeLine, Tag } from "./symbols";

export function Overlay({ frame }: { frame: Frame }) {
  const { strokes, pins, marks, dots, tags, names, background } = arrange(frame);
  return (
    <>
      <svg class="routes" aria-hidden="true">
        {strokes.map(({ stroke, line }) => (
          <StrokeLine key={`${stroke.kind} ${stroke.link} ${stroke.from}`} stroke={stroke} line={line} />
        ))}
      </svg>
      <svg class="marks" aria-hidden="true">
        {dots.map(({ node, at, radius }) => (
          <circle key={node.name} class="passed" r={radius} cx={at.x} cy={at.y} />
        ))}
        {background.map((label, i) => (
          <Name key={i} label={label} kind={frame.scene.quiet ? "faint" : ""} />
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
