// The page's entry.
import "./styles/tokens.css";
import "./styles/base.css";
import "./styles/page.css";
import "./styles/editor.css";
import "./styles/panels.css";
import { Page } from "./app/page";
import { createEngine } from "./engine/client";

new Page(createEngine()).mount(document.body);
performance.mark("ready-for-input");
