// The Backup Explicit Route Object, field by field beside its bytes.
import { pathTo } from "../api/client";
import { useGet } from "../api/hooks";
import type { Bero, WireField } from "../api/types";
import { Pending, Warnings } from "../ui/status";

function inWords(hex: string): string {
  return hex.replace(/.{8}(?=.)/g, "$& ");
}

function Field({ field }: { field: WireField }) {
  return (
    <li>
      <div>
        <span>
          <b>{field.name}</b> {field.value}
        </span>
        <code>{inWords(field.hex)}</code>
      </div>
      {field.parts.length > 0 && (
        <ul>
          {field.parts.map((part, i) => (
            <Field key={i} field={part} />
          ))}
        </ul>
      )}
    </li>
  );
}

export function BeroView({ name }: { name: string }) {
  const resource = useGet<Bero>(`${pathTo("lsps", name)}/bero`);
  if (!resource.data) return <Pending resource={resource} />;
  const { decoded, hex, warnings } = resource.data;
  return (
    <>
      <p class="hint">The object in the LSP's Path message that tells each PLR its backup.</p>
      <Warnings list={warnings} />
      <ul class="wire" aria-label="BERO fields">
        <Field field={decoded} />
      </ul>
      <details>
        <summary>All its bytes</summary>
        <code class="bytes">{inWords(hex)}</code>
      </details>
    </>
  );
}
