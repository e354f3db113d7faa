import type { ComponentChildren } from "preact";
import { type Frame, LOAD_BANDS } from "./frame";
import type { StrokeKind } from "./scene";
import { ConditionMark, PinMark, StrokeLine } from "./symbols";

const MIDDLE = { x: 13, y: 13 };

function Entry({ text, children }: { text: string; children: ComponentChildren }) {
  return (
    <li>
      <svg viewBox="0 0 26 26" aria-hidden="true">
        {children}
      </svg>
      {text}
    </li>
  );
}

function Sample({ kind }: { kind: string }) {
  if (kind === "plr" || kind === "merge") {
    return (
      <g transform="translate(13 13) scale(0.8)">
        <PinMark at={{ x: 0, y: 0 }} pin={kind === "plr" ? { text: "1" } : { merge: true }} />
      </g>
    );
  }
  const shared = kind === "shared";
  return (
    <StrokeLine
      stroke={{ link: "", kind: shared ? "backup" : (kind as StrokeKind), shared }}
      line={[
        { x: 2, y: 13 },
        { x: 24, y: 13 },
      ]}
    />
  );
}

export function Legend({ frame }: { frame: Frame }) {
  const { scene, graph } = frame;
  const draining = [...graph.nodes.values(), ...graph.links.values()].some((element) => element.draining);
  const showsLoad =
    !scene.quiet && [...graph.links.values()].some(({ directions }) => directions[0]?.bandwidth);
  return (
    <ul class="legend" aria-label="Legend">
      {showsLoad && <li class="title">{scene.loads ? "Load" : "Booked"}</li>}
      {showsLoad &&
        LOAD_BANDS.map(({ name, width }, i) => (
          <Entry key={name} text={name}>
            <path class={`load-${i}`} d="M3 13H23" stroke-width={width} />
          </Entry>
        ))}
      {Object.entries(scene.legend ?? {}).map(
        ([kind, text]) =>
          text && (
            <Entry key={kind} text={text}>
              <Sample kind={kind} />
            </Entry>
          ),
      )}
      {frame.cutLinks.size + frame.downNodes.size > 0 && (
        <Entry text="Failed">
          <ConditionMark down at={MIDDLE} />
        </Entry>
      )}
      {draining && (
        <Entry text="Maintenance">
          <ConditionMark down={false} at={MIDDLE} />
        </Entry>
      )}
    </ul>
  );
}
