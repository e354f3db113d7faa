// Finds a router, link or SRLG by name: the keyboard's way to all that can be clicked on the map.
import { useState } from "preact/hooks";
import type { Failure } from "../api/types";
import { KIND_NAMES } from "../format";
import { Icon } from "../ui/icons";
import type { Graph } from "./graph";

const MOST_MATCHES = 8;

function matching(graph: Graph, text: string): Failure[] {
  const wanted = text.trim().toLowerCase();
  if (!wanted) return [];
  const found: Failure[] = [];
  const consider = (element: Failure, ...aliases: (string | undefined)[]) => {
    if ([element.name, ...aliases].some((name) => name?.toLowerCase().includes(wanted))) found.push(element);
  };
  for (const { name, router_id } of graph.nodes.values()) consider({ kind: "node", name }, router_id);
  for (const name of graph.srlgs.keys()) consider({ kind: "srlg", name }, `srlg ${name}`);
  for (const { name, from_address, to_address } of graph.links.values()) {
    consider({ kind: "link", name }, from_address, to_address);
  }
  const exact = ({ name }: Failure) => Number(name.toLowerCase() === wanted);
  return found.sort((a, b) => exact(b) - exact(a)).slice(0, MOST_MATCHES);
}

export function Finder({ graph, onPick }: { graph: Graph; onPick: (element: Failure) => void }) {
  const [text, setText] = useState("");
  const [active, setActive] = useState(0);
  const matches = matching(graph, text);

  function pick(element: Failure | undefined) {
    if (!element) return;
    setText("");
    onPick(element);
  }

  function onKeyDown(event: KeyboardEvent) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) setActive((active + step + matches.length) % (matches.length || 1));
    else if (event.key === "Enter") pick(matches[active]);
    else if (event.key === "Escape") setText("");
    else return;
    event.preventDefault();
  }

  return (
    <div class="finder">
      <label class="search">
        <Icon name="search" />
        <input
          id="finder"
          type="text"
          role="combobox"
          aria-label="Find a router, link or SRLG"
          aria-expanded={matches.length > 0}
          aria-controls="finder-matches"
          aria-activedescendant={matches.length ? `finder-match-${active}` : undefined}
          placeholder="Find a router, link or SRLG"
          autocomplete="off"
          value={text}
          onInput={(event) => {
            setText(event.currentTarget.value);
            setActive(0);
          }}
          onKeyDown={onKeyDown}
          onBlur={() => setText("")}
        />
        <kbd>F</kbd>
      </label>
      <div id="finder-matches" role="listbox" aria-label="Matches" hidden={!text.trim()}>
        {matches.map((match, i) => (
          <div
            key={`${match.kind} ${match.name}`}
            id={`finder-match-${i}`}
            role="option"
            tabIndex={-1}
            aria-selected={i === active}
            onMouseDown={() => pick(match)}
          >
            <span class="clip">{match.name}</span> <small>{KIND_NAMES[match.kind]}</small>
          </div>
        ))}
        {matches.length === 0 && <p class="hint">Nothing has that name or address.</p>}
      </div>
    </div>
  );
}
