// The first screen's right panel.
import type { Demo, Summary } from "../api/types";
import { count, percent } from "../format";
import { booked, type Graph } from "../map/graph";
import { useScene } from "../map/scene";
import { href } from "../state/place";
import { Row, Rows, Section } from "../ui/panels";
import { Notice, Pending, Warnings } from "../ui/status";
import { RecentChanges } from "./history";
import { useTroubles } from "./troubles";

const MOST_SHOWN = 3;

function FullestLinks({ graph }: { graph: Graph }) {
  const fullest = [...graph.links.values()]
    .filter((link) => booked(link) > 0)
    .sort((a, b) => booked(b) - booked(a))
    .slice(0, MOST_SHOWN);
  // Those that are overbooked are listed above.
  if (fullest.length === 0 || fullest.some((link) => booked(link) > 1)) return null;
  return (
    <Section title="Fullest links, with their backups">
      <Rows>
        {fullest.map((link) => (
          <Row
            key={link.name}
            href={href("link", link.name)}
            title={link.name}
            aside={`${percent(booked(link))} booked`}
          />
        ))}
      </Rows>
    </Section>
  );
}

export function Overview({ graph, summary, demo }: { graph: Graph; summary: Summary; demo?: Demo }) {
  useScene(() => ({}), []);
  const troubles = useTroubles(graph, summary, demo?.failures ?? []);
  return (
    <section class="panel detail" aria-label="Details">
      <header>
        <div>
          <small>
            {count(graph.nodes.size, "router")} · {count(graph.links.size, "link")} · plan version{" "}
            {summary.version}
          </small>
          <h2>Needs attention</h2>
        </div>
      </header>
      <div class="body">
        <Pending resource={troubles} />
        {troubles.data?.length === 0 && (
          <Notice tone="good">
            {summary.plan.lsps > 0
              ? "Nothing. Every LSP has all the protection that it asks for."
              : "Nothing yet."}
          </Notice>
        )}
        <Rows>
          {troubles.data?.map((row) => (
            <Row key={`${row.title} ${row.aside}`} {...row} />
          ))}
        </Rows>
        <Warnings list={summary.warnings.slice(0, MOST_SHOWN)} />
        {demo?.failures.length === 0 && (
          <p class="invitation">
            Try it: click any link or router on the map, ask <b>What if it fails?</b> and then fail it for
            real.
          </p>
        )}
        <FullestLinks graph={graph} />
        <Section title="Latest changes">
          <RecentChanges inDemo={demo !== undefined} />
        </Section>
      </div>
    </section>
  );
}
