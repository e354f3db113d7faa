// Keys that work anywhere but in a field.
import { signal } from "@preact/signals";
import { switchTheme } from "../state/theme";
import { Dialog } from "./controls";
import { Facts } from "./panels";

export const helpOpen = signal(false);

function element(selector: string) {
  return document.querySelector<HTMLElement>(selector);
}

const ACTIONS: Record<string, () => void> = {
  "/": () => element("#search")?.focus(),
  f: () => element("#finder")?.focus(),
  m: () => element(".surface")?.focus(),
  t: switchTheme,
  Escape: () => element("[data-back]")?.click(),
  "?": () => {
    helpOpen.value = true;
  },
};

export function onShortcut(event: KeyboardEvent) {
  if (event.ctrlKey || event.metaKey || event.altKey || element("dialog[open]")) return;
  const field = (event.target as HTMLElement).closest<HTMLElement>("input, select, textarea");
  if (field) {
    if (event.key === "Escape") field.blur();
    if (event.key === "ArrowDown" && field.id === "search") {
      event.preventDefault();
      element(".list .row")?.focus();
    }
    return;
  }
  const tab = /^[1-9]$/.test(event.key) && element(`nav a:nth-child(${event.key})`);
  const action = tab
    ? () => tab.click()
    : ACTIONS[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

export function Help() {
  if (!helpOpen.value) return null;
  return (
    <Dialog title="Keys" onClose={() => (helpOpen.value = false)}>
      <Facts
        facts={{
          "1 to 6": "Go to a view",
          "/": "Search the list; ↓ and ↑ then walk it",
          F: "Find a router, link or SRLG",
          M: "Move the map: arrows, + and −, 0 for all of it",
          Esc: "Leave the field, or close the details",
          T: "Light or dark",
        }}
      />
      <p class="hint">
        The address bar always holds a link to what you see. <a href="openapi.json">REST API</a> ·{" "}
        <a href="licences.txt">Licences</a> · Outlines from Natural Earth
      </p>
    </Dialog>
  );
}
