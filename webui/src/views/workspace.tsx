// The map, with a list to its left and details to its right.
import type { Demo, Failure, Summary } from "../api/types";
import type { Graph } from "../map/graph";
import { NetworkMap } from "../map/map";
import { go, href, place, toggledWhatIfHref } from "../state/place";
import { BypassDetail, BypassList, BypassOverview } from "./bypasses";
import { LinkDetail, NodeDetail, SrlgDetail } from "./elements";
import { Headlines } from "./headlines";
import { LspDetail } from "./lsp";
import { LspList } from "./lsp-list";
import { Overview } from "./overview";
import { FailureList, WhatIf } from "./what-if";

const NO_FAILURES: Failure[] = [];

export function Workspace({ summary, graph, demo }: { summary: Summary; graph: Graph; demo?: Demo }) {
  const { view, name } = place.value;

  function list() {
    if (view === "what-if") return <FailureList />;
    if (view === "bypasses") return <BypassList />;
    return <LspList graph={graph} />;
  }

  function detail() {
    if (view === "what-if") return <WhatIf graph={graph} summary={summary} demo={demo} />;
    if (view === "bypasses") {
      return name ? (
        <BypassDetail key={name} name={name} />
      ) : (
        <BypassOverview graph={graph} summary={summary} />
      );
    }
    if (view === "lsp") return <LspDetail key={name} name={name} />;
    if (view === "link") return <LinkDetail key={name} name={name} graph={graph} />;
    if (view === "node") return <NodeDetail key={name} name={name} graph={graph} />;
    if (view === "srlg") return <SrlgDetail key={name} name={name} graph={graph} />;
    return <Overview graph={graph} summary={summary} demo={demo} />;
  }

  return (
    <div class="workspace">
      <Headlines summary={summary} />
      {list()}
      <NetworkMap
        graph={graph}
        broken={demo?.failures ?? NO_FAILURES}
        onPick={(element) =>
          go(view === "what-if" ? toggledWhatIfHref(element) : href(element.kind, element.name))
        }
      />
      {detail()}
    </div>
  );
}
