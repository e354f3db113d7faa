// Loading a network or a list of LSPs from a file, and the empty server's first screen.
import { signal } from "@preact/signals";
import { useEffect, useState } from "preact/hooks";
import { request, role, withQuery } from "../api/client";
import { useAction } from "../api/hooks";
import type { Summary } from "../api/types";
import { count } from "../format";
import { go, href } from "../state/place";
import { ActionButton, AdminButton, Dialog } from "../ui/controls";
import { Icon } from "../ui/icons";
import { Notice, Warnings } from "../ui/status";

const offered = signal<File | undefined>(undefined);

interface Outcome {
  text: string;
  warnings: string[];
}

async function putNetwork(file: File): Promise<Outcome> {
  type Reply = { nodes: number; links: number; lsps: number; warnings: string[] };
  const path = withQuery("network", { filename: file.name });
  const { nodes, links, lsps, warnings } = await request<Reply>("PUT", path, { body: file });
  go("#/");
  return {
    text: `The network has ${count(nodes, "router")}, ${count(links, "link")} and ${count(lsps, "LSP")}.`,
    warnings,
  };
}

async function addLsps(file: File): Promise<Outcome> {
  type Reply = { added: number; existing: number; unrouted: number; warnings: string[] };
  const path = withQuery("bulk/lsps", { filename: file.name, mode: "update" });
  const { added, existing, unrouted, warnings } = await request<Reply>("POST", path, { body: file });
  return {
    text: `Added ${count(added, "LSP")}${existing ? ` and updated ${existing}` : ""}.`,
    warnings: unrouted ? [`No route was found for ${count(unrouted, "LSP")}.`, ...warnings] : warnings,
  };
}

export function chooseFile() {
  const input = Object.assign(document.createElement("input"), { type: "file" });
  input.onchange = () => {
    offered.value = input.files?.[0];
  };
  input.click();
}

function LoadDialog({ file, routers }: { file: File; routers: number }) {
  const { busy, error, run } = useAction();
  const [outcome, setOutcome] = useState<Outcome | undefined>(undefined);
  // With nothing to lose there is nothing to ask.
  const [asks] = useState(routers > 0 || role.peek() !== "admin");
  const send = (how: typeof putNetwork) => run(() => how(file).then(setOutcome));
  const close = () => (offered.value = undefined);
  useEffect(() => {
    if (!asks) send(putNetwork);
  }, []);
  return (
    <Dialog title={`Load ${file.name}`} onClose={close}>
      {outcome && <Notice tone="good">{outcome.text}</Notice>}
      <Warnings list={outcome?.warnings} />
      {asks && !outcome && (
        <p>
          As a network, it takes the place of the present {count(routers, "router")}, and of their LSPs if it
          has any. As a list of LSPs, it adds to them and updates those of the same name.
        </p>
      )}
      {busy && <p class="hint">Reading and planning…</p>}
      {error && <Notice tone="bad">{error.message}</Notice>}
      {role.value !== "admin" && <Notice tone="warn">Loading a file needs the admin token.</Notice>}
      <footer>
        {asks && !outcome ? (
          <>
            <AdminButton busy={busy} onClick={() => send(addLsps)}>
              Add its LSPs
            </AdminButton>
            <AdminButton busy={busy} look="danger" onClick={() => send(putNetwork)}>
              Replace the network
            </AdminButton>
          </>
        ) : (
          <button type="button" class="button primary" onClick={close}>
            Done
          </button>
        )}
      </footer>
    </Dialog>
  );
}

/** Takes a file that is dropped anywhere on the page, or chosen. */
export function FileDrop({ summary }: { summary?: Summary }) {
  const [dragging, setDragging] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    function onDrag(event: DragEvent) {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setDragging(event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null));
      if (event.type === "drop") offered.value = event.dataTransfer.files[0];
    }
    for (const type of ["dragover", "dragleave", "drop"] as const) {
      addEventListener(type, onDrag, { signal: stop.signal });
    }
    return () => stop.abort();
  }, []);
  const file = offered.value;
  return (
    <>
      {dragging && (
        <div class="drop">
          <Icon name="upload" /> Drop a network or a list of LSPs
        </div>
      )}
      {file && summary && (
        <LoadDialog key={`${file.name} ${file.lastModified}`} file={file} routers={summary.network.nodes} />
      )}
    </>
  );
}

async function loadExample() {
  await putNetwork(new File([await (await fetch("example.json")).blob()], "backbone.json"));
}

export function Welcome() {
  return (
    <section class="card centred welcome">
      <img src="icon.svg" alt="" />
      <h2>First, give Byway a network</h2>
      <div class="drop-hint">
        <b>Drop a file anywhere on this page</b>
        <p class="hint">
          A Byway network file, a router's TE database, an IS-IS, OSPF or BGP-LS capture, GraphML, GML, SNDlib
          or REPETITA. The format is found from the content.
        </p>
        <div class="actions">
          <AdminButton icon="upload" look="primary" onClick={chooseFile}>
            Choose a file
          </AdminButton>
          <ActionButton action={loadExample}>Load the example</ActionButton>
        </div>
      </div>
      <p class="hint">
        Or let it learn the network from your routers: start it with <code>--bgp ADDR:PORT --asn N</code>,
        peer over BGP-LS, and watch the <a href={href("sessions")}>sessions</a>.
      </p>
    </section>
  );
}
