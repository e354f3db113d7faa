import { render } from "preact";
import { App } from "./app";
import { onShortcut } from "./ui/shortcuts";

addEventListener("keydown", onShortcut);
// The map measures its labels, so it needs their font first.
document.fonts.load("600 12px Inter").finally(() => render(<App />, document.body));
