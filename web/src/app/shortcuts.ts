// The keys that work anywhere on the page. Command stands for Control on a Mac.

export const shortcuts = {
  run: { keys: "Control+Enter", does: "Run, or pause" },
  step: { keys: "F7", does: "Step" },
  stepBack: { keys: "F8", does: "Step back" },
  reset: { keys: "Control+Shift+Enter", does: "Reset" },
  open: { keys: "Control+O", does: "Open files" },
  save: { keys: "Control+S", does: "Save the file that is shown" },
  help: { keys: "F1", does: "Help" },
  dismiss: { keys: "Escape", does: "Dismiss the messages" },
};

type Action = keyof typeof shortcuts;

/** The attributes by which a button tells of its shortcut. */
export function keysFor(action: Action) {
  const { keys } = shortcuts[action];
  return { "aria-keyshortcuts": keys, title: keys.replace("Control", "Ctrl") };
}

function keysOf({ ctrlKey, metaKey, altKey, shiftKey, key }: KeyboardEvent): string {
  const held = [(ctrlKey || metaKey) && "Control", altKey && "Alt", shiftKey && "Shift"].filter(Boolean);
  return [...held, key].join("+").toLowerCase();
}

/** A key that something else has taken, such as the Lilith's screen, is left to it. */
export function listenForShortcuts(actions: Record<Action, () => unknown>): void {
  addEventListener("keydown", (event) => {
    if (event.defaultPrevented || document.querySelector("dialog[open]")) return;
    const action = (Object.keys(shortcuts) as Action[]).find(
      (each) => shortcuts[each].keys.toLowerCase() === keysOf(event),
    );
    if (!action) return;
    event.preventDefault();
    actions[action]();
  });
}
