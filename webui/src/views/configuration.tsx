// The plan as router configuration, to read and to download.
import { strToU8, zipSync } from "fflate";
import { get, getAll, LARGEST_PAGE, withQuery } from "../api/client";
import { useAction, useGet } from "../api/hooks";
import type { ConfigFile, Page, Summary } from "../api/types";
import type { Graph } from "../map/graph";
import { adjust, go, href, place, setting } from "../state/place";
import { Select } from "../ui/controls";
import { Icon } from "../ui/icons";
import { Notice, Pending, Warnings } from "../ui/status";

const VENDORS = { junos: "Junos", iosxr: "IOS XR", iosxe: "IOS XE", sros: "SR OS", vrp: "VRP" };
const CONTENTS = { "": "Bypasses and LSPs", true: "Bypasses only" };

function save(name: string, content: BlobPart) {
  const url = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  // The browser reads it only after this returns.
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

export function Configuration({ graph }: { graph: Graph }) {
  const routers = [...graph.nodes.keys()].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const router = place.value.name || routers[0];
  const ownVendors = [...graph.nodes.values()].every(({ vendor }) => vendor && vendor in VENDORS);
  const vendors: Record<string, string> = ownVendors ? { "": "Each router's own", ...VENDORS } : VENDORS;
  const vendor = setting("vendor") in vendors ? setting("vendor") : ownVendors ? "" : "junos";
  const query = { vendor, bypasses_only: setting("bypasses_only") };
  const resource = useGet<Page<"files", ConfigFile> & { warnings: string[] }>(
    withQuery("export", { ...query, router }),
  );
  const file = resource.data?.files?.[0];
  const everything = useAction();

  async function saveAll() {
    const { version } = await get<Summary>("summary");
    const files = await getAll<ConfigFile>("export", "files", query);
    // Files that came in several pages must be of one plan, or their tunnels would not fit together.
    if (files.length > LARGEST_PAGE && (await get<Summary>("summary")).version !== version)
      throw new Error("The plan changed while its files were fetched. Try again.");
    if (files.length === 0) throw new Error("No router has anything to configure.");
    const archive = zipSync(Object.fromEntries(files.map(({ name, text }) => [name, strToU8(text)])));
    save("byway-configuration.zip", archive as Uint8Array<ArrayBuffer>);
  }

  return (
    <div class="page">
      <section class="card">
        <header>
          <h2>Router configuration</h2>
          <Select
            label="Router"
            options={Object.fromEntries(routers.map((name) => [name, name]))}
            value={router ?? ""}
            onChange={(name) => go(href("configuration", name, { ...query, vendor: setting("vendor") }))}
          />
          <Select label="Vendor" options={vendors} value={vendor} onChange={(to) => adjust({ vendor: to })} />
          <Select
            label="Contents"
            options={CONTENTS}
            value={query.bypasses_only}
            onChange={(to) => adjust({ bypasses_only: to })}
          />
          <button
            type="button"
            class="button primary"
            disabled={!file || resource.outdated}
            onClick={() => file && save(file.name, file.text)}
          >
            <Icon name="download" /> This router
          </button>
          <button
            type="button"
            class="button"
            aria-busy={everything.busy}
            onClick={() => everything.run(saveAll)}
          >
            <Icon name="download" /> All routers
          </button>
        </header>
        {everything.error && <Notice tone="bad">{everything.error.message}</Notice>}
        <Pending resource={resource} />
        {!!resource.data?.warnings.length && (
          <details open={resource.data.warnings.length < 3}>
            <summary>Warnings about the whole plan ({resource.data.warnings.length})</summary>
            <Warnings list={resource.data.warnings} />
          </details>
        )}
        {resource.data && !file && <p class="hint">There is nothing to configure on {router}.</p>}
        {file && <pre>{file.text}</pre>}
      </section>
    </div>
  );
}
