// The page's entry. bench/web.py reads the marks of time, here and in page.ts.
import "./styles/tokens.css";
import "./styles/base.css";
import "./styles/page.css";
import "./styles/editor.css";
import "./styles/panels.css";
import { Page } from "./app/page";
import { createEngine } from "./engine/client";

const engine = createEngine();
new Page(engine).mount(document.body);
performance.mark("ready-for-input");

const stopListening = engine.onState(() => {
  performance.mark("machine-started");
  stopListening();
});
