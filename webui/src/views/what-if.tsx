// What failures would do, changing nothing.
import { request } from "../api/client";
import { useLoaded, usePage } from "../api/hooks";
import type { Demo, Failure, FailureOutcome, Impact, Summary } from "../api/types";
import { bandwidth, count, failureEffect, failureName, number, percent, sentence } from "../format";
import { type Graph, linksOf } from "../map/graph";
import { linkLoads, usualLoad } from "../map/loads";
import { type Scene, trafficStrokes, useScene } from "../map/scene";
import { adjust, failureId, href, setting, supposedFailures, toggledWhatIfHref } from "../state/place";
import { Search, Select } from "../ui/controls";
import { Icon } from "../ui/icons";
import { Detail, Figures, ListPanel, Row, type RowProps, Rows, Section } from "../ui/panels";
import { Badge, Pending, type State } from "../ui/status";
import { FailForReal, LabFailure } from "./lab";

const PAGE_SIZE = 50;
const ROWS_SHOWN = 8;
const MOST_LOAD_LABELS = 8;

function verdict({ lost, overloaded_links }: FailureOutcome | Impact): State {
  if (lost > 0) return ["bad", "Traffic is lost"];
  return overloaded_links > 0 ? ["warn", "Links overload"] : ["good", "Survived"];
}

export function FailureList() {
  const [find, kind] = [setting("find"), setting("kind")];
  const page = usePage<FailureOutcome>("failures", "failures", { q: find, kind }, PAGE_SIZE);
  const supposed = supposedFailures().map(failureId);
  return (
    <ListPanel
      title="Single failures"
      page={page}
      empty="No failure matches."
      action={<span class="hint">Worst first</span>}
      filters={
        <>
          <Search label="Search failures" value={find} onInput={(text) => adjust({ find: text })} />
          <Select
            label="Show"
            options={{
              "": "All kinds",
              link: "Links",
              node: "Routers",
              srlg: "SRLGs",
              member: "Bundle members",
            }}
            value={kind}
            onChange={(value) => adjust({ kind: value })}
          />
        </>
      }
    >
      {(failure) => (
        <Row
          key={failureId(failure)}
          href={href("what-if", "", { fail: failureId(failure), find, kind })}
          current={supposed.includes(failureId(failure))}
          tone={verdict(failure)[0]}
          title={failureName(failure)}
          aside={failure.fullest_link?.utilisation ? `peak ${percent(failure.fullest_link.utilisation)}` : ""}
          note={failureEffect(failure)}
        />
      )}
    </ListPanel>
  );
}

/** The directed links that take on traffic, fullest first. */
function gainsOf(graph: Graph, impact: Impact) {
  return impact.loads
    .map((after) => {
      const way = graph.links.get(after.link)?.directions.find(({ from }) => from === after.from);
      return { ...after, gain: way ? after.load - usualLoad(way) : 0 };
    })
    .filter(({ gain }) => gain > 0)
    .sort((a, b) => (b.utilisation ?? 0) - (a.utilisation ?? 0) || b.gain - a.gain);
}

function impactScene(graph: Graph, failures: Failure[], impact?: Impact): Scene {
  const gains = impact ? gainsOf(graph, impact) : [];
  const ways = gains.map(({ link, from, utilisation, gain }, rank) => {
    const label = utilisation === undefined ? `+${bandwidth(gain)}` : percent(utilisation);
    return { link, from, amount: gain, label: rank < MOST_LOAD_LABELS ? label : "" };
  });
  const failed = failures.flatMap((failure) => linksOf(graph, failure));
  return {
    failures,
    loads: linkLoads(graph, impact?.loads),
    strokes: trafficStrokes(ways),
    focus: {
      key: impact || failures.length === 0 ? `what if ${failures.map(failureId)}` : "",
      nodes: [...failed, ...gains].flatMap(({ from, to }) => [from, to]),
    },
    legend: { traffic: gains.length ? "Traffic moves here" : "" },
  };
}

function FirstRows({ title, rows }: { title: string; rows: RowProps[] }) {
  if (rows.length === 0) return null;
  const list = (part: RowProps[]) => (
    <Rows>
      {part.map((row) => (
        <Row key={`${row.href} ${row.title}`} {...row} />
      ))}
    </Rows>
  );
  const rest = rows.slice(ROWS_SHOWN, 50 * ROWS_SHOWN);
  return (
    <Section title={title} total={rows.length}>
      {list(rows.slice(0, ROWS_SHOWN))}
      {rest.length > 0 && (
        <details>
          <summary>{number(rest.length)} more</summary>
          {list(rest)}
        </details>
      )}
    </Section>
  );
}

function Effects({ graph, impact }: { graph: Graph; impact: Impact }) {
  const fullest = impact.fullest_link?.utilisation;
  const lost = impact.lost_lsps.filter(({ reason_code }) => reason_code !== "endpoint");
  return (
    <>
      <Figures
        figures={{
          Repaired: number(impact.repaired),
          Lost: number(impact.lost),
          "Fullest link": fullest === undefined ? "–" : percent(fullest),
        }}
      />
      {impact.endpoint_lost > 0 && (
        <p class="hint">
          Also down: {count(impact.endpoint_lost, "LSP")} with an end at the failure, which no backup can
          save.
        </p>
      )}
      <FirstRows
        title="Lost"
        rows={lost.map(({ name, reason }) => ({
          tone: "bad",
          title: name,
          note: sentence(reason),
          href: href("lsp", name),
        }))}
      />
      <FirstRows
        title="Links that take on traffic"
        rows={gainsOf(graph, impact).map(({ link, from, to, gain, utilisation }) => ({
          tone: (utilisation ?? 0) > 1 ? "bad" : undefined,
          title: `${from} → ${to}`,
          aside: `+${bandwidth(gain)}${utilisation === undefined ? "" : `, to ${percent(utilisation)}`}`,
          href: href("link", link),
        }))}
      />
      <FirstRows
        title="Repaired"
        rows={impact.repaired_lsps.map(({ name, plr }) => ({
          title: name,
          aside: `at ${plr}`,
          href: href("lsp", name, { plr }),
        }))}
      />
    </>
  );
}

function Supposition({ graph, failures, inDemo }: { graph: Graph; failures: Failure[]; inDemo: boolean }) {
  const fail = failures.map(failureId);
  const resource = useLoaded(fail.length ? fail.join("\n") : undefined, (signal) =>
    request<Impact>("POST", "what-if", { body: { fail }, signal }),
  );
  const impact = resource.outdated ? undefined : resource.data;
  useScene(() => impactScene(graph, failures, impact), [graph, impact, fail.join("\n")]);
  const [first] = failures;
  if (!first) {
    return (
      <Detail kind="Changes nothing" title="What if it fails?">
        <p class="invitation">Click a link or a router on the map, find an SRLG, or choose from the list.</p>
        <p class="hint">
          You see where fast reroute sends the traffic before any head-end reroutes, and how full each link
          gets. Click more to fail several together.
        </p>
      </Detail>
    );
  }
  return (
    <Detail
      kind="What-if: changes nothing"
      title={failures.length > 1 ? `${failures.length} failures together` : `${failureName(first)} fails`}
      back={href("what-if")}
      badges={impact && <Badge state={verdict(impact)} />}
    >
      {failures.length > 1 && (
        <div class="actions">
          {failures.map((failure) => (
            <a key={failureId(failure)} class="button" href={toggledWhatIfHref(failure)} title="Take it out">
              <span class="clip">{failureName(failure)}</span> <Icon name="close" />
            </a>
          ))}
        </div>
      )}
      {inDemo && <FailForReal failures={failures} />}
      {impact ? <Effects graph={graph} impact={impact} /> : <Pending resource={{ error: resource.error }} />}
    </Detail>
  );
}

export function WhatIf({ graph, summary, demo }: { graph: Graph; summary: Summary; demo?: Demo }) {
  const failures = supposedFailures();
  const broken = demo?.failures.map(failureId) ?? [];
  const intact = failures.filter((failure) => !broken.includes(failureId(failure)));
  return failures.length > 0 && intact.length === 0 ? (
    <LabFailure graph={graph} summary={summary} failures={failures} />
  ) : (
    <Supposition graph={graph} failures={failures} inDemo={demo !== undefined} />
  );
}
