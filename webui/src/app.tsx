import { useEffect } from "preact/hooks";
import { ApiError, get, keepToken, role, token } from "./api/client";
import { useGet, useLoaded } from "./api/hooks";
import { connected, lostAt, stayConnected } from "./api/live";
import type { Demo, Summary } from "./api/types";
import { clock } from "./format";
import { loadGraph } from "./map/graph";
import { href, place } from "./state/place";
import { switchTheme } from "./state/theme";
import { AdminButton, IconButton } from "./ui/controls";
import { Icon } from "./ui/icons";
import { Help, helpOpen } from "./ui/shortcuts";
import { Badge, Pending } from "./ui/status";
import { Configuration } from "./views/configuration";
import { HistoryPage } from "./views/history";
import { chooseFile, FileDrop, Welcome } from "./views/load-file";
import { Sessions } from "./views/sessions";
import { SignIn } from "./views/sign-in";
import { Workspace } from "./views/workspace";

const TABS = {
  "": "Overview",
  "what-if": "What-if",
  bypasses: "Bypasses",
  configuration: "Configuration",
  sessions: "Sessions",
  history: "History",
};

function TopBar({ inDemo }: { inDemo: boolean }) {
  const { view, name } = place.value;
  const current = view in TABS ? (view as keyof typeof TABS) : "";
  useEffect(() => {
    document.title = `${name || TABS[current]} · Byway`;
  }, [name, current]);
  return (
    <header class="top">
      <h1>
        <img src="icon.svg" alt="" />
        Byway
      </h1>
      <nav aria-label="Views">
        {Object.entries(TABS).map(([tab, text]) => (
          <a key={tab} href={href(tab)} aria-current={tab === current ? "page" : undefined}>
            {text}
          </a>
        ))}
      </nav>
      {inDemo && <span class="hint">Simulated routers</span>}
      {role.value === "reader" && <span class="hint">Read-only</span>}
      <output aria-label="Connection">
        <Badge
          state={
            connected.value ? ["good", "Live"] : lostAt.value ? ["bad", "Offline"] : ["plain", "Connecting"]
          }
        />
      </output>
      <AdminButton icon="upload" onClick={chooseFile}>
        Load a file
      </AdminButton>
      <IconButton icon="theme" label="Switch between light and dark" onClick={switchTheme} />
      <IconButton icon="keys" label="Keys and help" onClick={() => (helpOpen.value = true)} />
      {token.value && (
        <button type="button" class="button" onClick={() => keepToken("")}>
          Sign out
        </button>
      )}
    </header>
  );
}

let isDemo = true;

/** Only `byway demo` has the route; any other server is asked once. */
async function loadDemo(signal: AbortSignal): Promise<Demo | undefined> {
  try {
    return isDemo ? await get<Demo>("demo", signal) : undefined;
  } catch (error) {
    isDemo = !(error instanceof ApiError && error.status === 404);
    throw error;
  }
}

function Dashboard() {
  const summary = useGet<Summary>("summary", "activity");
  const graph = useLoaded("graph", loadGraph);
  const demo = useLoaded("demo", loadDemo, "activity").data;
  const empty = summary.data?.network.nodes === 0;

  function content() {
    const { view } = place.value;
    if (!summary.data) return <Pending resource={summary} />;
    if (view === "sessions") return <Sessions summary={summary.data} />;
    if (view === "history") return <HistoryPage />;
    if (empty) return <Welcome />;
    if (!graph.data) return <Pending resource={graph} />;
    if (view === "configuration") return <Configuration graph={graph.data} />;
    return <Workspace summary={summary.data} graph={graph.data} demo={demo} />;
  }

  return (
    <>
      <TopBar inDemo={demo !== undefined} />
      <main data-stale={lostAt.value !== undefined}>{content()}</main>
      <FileDrop summary={summary.data} />
      <Help />
    </>
  );
}

export function App() {
  // Another token needs another connection.
  useEffect(stayConnected, [token.value]);
  return (
    <>
      {lostAt.value && (
        <div class="offline" role="alert">
          <Icon name="bad" />
          No connection to the server since {clock(lostAt.value)}. What you see may be out of date. Trying
          again…
        </div>
      )}
      {role.value === "anyone" ? <SignIn /> : role.value && <Dashboard />}
    </>
  );
}
