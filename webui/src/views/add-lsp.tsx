import { type ApiError, request } from "../api/client";
import { useAction } from "../api/hooks";
import type { Lsp } from "../api/types";
import { sentence } from "../format";
import type { Graph } from "../map/graph";
import { go, href } from "../state/place";
import { Dialog } from "../ui/controls";
import { Notice } from "../ui/status";

const FIELDS = {
  from: { label: "Head-end", list: "routers", required: true, "data-first": true },
  to: { label: "Tail-end", list: "routers", required: true },
  bandwidth: { label: "Bandwidth", placeholder: "Such as 100M or 2.5G" },
  name: { label: "Name", placeholder: "Made from the ends" },
};

/** The server quotes the field that it refuses. */
function faultyField(error?: ApiError): string | undefined {
  if (error?.status === 409) return "name";
  const quoted = error?.message.match(/ in "(from|to)"|: "(from|to|bandwidth|name)" /);
  return quoted?.[1] ?? quoted?.[2];
}

function lspFrom(form: FormData) {
  const text = (key: string) => String(form.get(key)).trim() || undefined;
  return {
    ...Object.fromEntries(Object.keys(FIELDS).map((key) => [key, text(key)])),
    protection: { method: text("method"), node: form.has("node"), srlg: form.has("srlg") },
  };
}

export function AddLsp({ graph, onClose }: { graph: Graph; onClose(): void }) {
  const { busy, error, run } = useAction();
  const faulty = faultyField(error);

  async function add(form: FormData) {
    const { name } = await request<Lsp>("POST", "lsps", { body: lspFrom(form) });
    onClose();
    go(href("lsp", name));
  }

  return (
    <Dialog title="Add an LSP" onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          const form = new FormData(event.currentTarget);
          if (!busy) run(() => add(form));
        }}
      >
        <div class="fields">
          {Object.entries(FIELDS).map(([key, { label, ...attributes }]) => (
            <div key={key}>
              <label class="field">
                {label}
                <input
                  {...attributes}
                  type="text"
                  name={key}
                  autocomplete="off"
                  aria-invalid={key === faulty}
                  aria-describedby={key === faulty ? "field-error" : undefined}
                />
              </label>
              {key === faulty && error && (
                <p id="field-error" class="field-error" role="alert">
                  {sentence(error.message.replace(/^request: (LSP: )?/, ""))}
                </p>
              )}
            </div>
          ))}
        </div>
        <datalist id="routers">
          {[...graph.nodes.keys()].map((name) => (
            <option key={name} value={name} />
          ))}
        </datalist>
        <label class="field">
          Protection
          <select name="method">
            <option value="">As the server is set</option>
            <option value="detour">Detours (one-to-one backup)</option>
            <option value="bypass">Bypass tunnels (facility backup)</option>
            <option value="none">None</option>
          </select>
        </label>
        <label class="check">
          <input type="checkbox" name="node" defaultChecked /> Protect against the next router failing too
        </label>
        <label class="check">
          <input type="checkbox" name="srlg" defaultChecked /> Keep backups clear of the link's SRLGs
        </label>
        {error && !faulty && <Notice tone="bad">{error.message}</Notice>}
        <footer>
          <button type="submit" class="button primary" aria-busy={busy}>
            Add and plan
          </button>
        </footer>
      </form>
    </Dialog>
  );
}
