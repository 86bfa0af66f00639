// The commands of `vitrine debug`, for what the buttons do not reach: watchpoints, conditions and expressions.
import { field, form, textInput } from "../app/dialog";
import { h } from "../app/dom";
import type { Runner } from "../app/runner";
import { reason } from "../app/words";
import type { Panel } from "../machines/part";

const MOST_KEPT = 200;

export function consolePanel({ engine }: Runner): Panel {
  const log = h("div", { class: "console-log scroller", role: "log", "aria-label": "Answers", tabindex: 0 });
  const line = textInput();
  line.placeholder = "help";
  const history: string[] = [];
  let recalled = 0;

  line.addEventListener("keydown", (event) => {
    const move = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!move) return;
    event.preventDefault();
    recalled = Math.min(Math.max(recalled + move, 0), history.length);
    line.value = history[recalled] ?? "";
  });

  async function submit(): Promise<void> {
    const command = line.value.trim() || line.placeholder;
    recalled = history.push(command);
    line.value = "";
    const answer = await engine.command(command).then(
      (text) => h("pre", {}, text),
      (error) => h("pre", { class: "bad" }, reason(error)),
    );
    log.append(h("div", {}, h("pre", { class: "muted" }, `> ${command}`), answer));
    if (log.children.length > MOST_KEPT) log.firstChild?.remove();
    log.scrollTop = log.scrollHeight;
  }

  const about = h(
    "p",
    { class: "muted" },
    "The debugger's commands are gdb's: try print, watch or backtrace.",
  );
  const element = h(
    "div",
    { class: "stack console" },
    about,
    log,
    form("Enter", submit, field("Command", line)),
  );
  return { title: "Console", element };
}
