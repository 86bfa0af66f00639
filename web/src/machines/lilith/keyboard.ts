// Turns what is typed into the Lilith's keys. It is typed into a text field, which brings up a tablet's keyboard
// and lets its words, dictation and pasting work.

// As in include/vitrine/machine.h.
const FIRST_SPECIAL = 0x110000;
const MOVING_KEYS = "ArrowUp ArrowDown ArrowLeft ArrowRight Home End PageUp PageDown Delete".split(" ");
export const [WHEEL_UP, WHEEL_DOWN, BACK_TAB] = [FIRST_SPECIAL + 9, FIRST_SPECIAL + 10, FIRST_SPECIAL + 11];
const [WITH_SHIFT, WITH_CONTROL] = [0x10, 0x20];

const PLAIN_KEYS: Record<string, number> = { Enter: 10, Backspace: 8, Tab: 9, Escape: 27 };
const BUTTON_KEYS: Record<string, number> = { F1: 1, F2: 2, F3: 4 };
const LONGEST_PASTE = 100_000;

/** The field is never empty, or a tablet's Backspace would have nothing to report. */
const FILLER = " ";

export interface KeyboardTarget {
  key(code: number): void;
  /** A key that stands for a button of the mouse is pressed or let go. */
  button(bit: number, isDown: boolean): void;
  /** The user wants the keyboard back. */
  leave(): void;
  refuse(message: string): void;
}

export function keyNamed(name: string): number | undefined {
  const moving = MOVING_KEYS.indexOf(name);
  return moving >= 0 ? FIRST_SPECIAL + moving : PLAIN_KEYS[name];
}

/** Undefined for what the field is to get as text, and for the browser's own shortcuts. */
function keyOf({ key, ctrlKey, shiftKey, altKey, metaKey }: KeyboardEvent): number | undefined {
  if (altKey || metaKey) return undefined;
  if (key === "Tab" && shiftKey) return BACK_TAB;
  const named = keyNamed(key);
  if (named === undefined)
    return ctrlKey && !shiftKey && /^[a-z]$/i.test(key) ? key.charCodeAt(0) % 32 : undefined;
  return named < FIRST_SPECIAL ? named : named + (shiftKey ? WITH_SHIFT : 0) + (ctrlKey ? WITH_CONTROL : 0);
}

function listenForText(field: HTMLTextAreaElement, target: KeyboardTarget): void {
  let known = FILLER;
  const reset = () => {
    field.value = known = FILLER;
    field.setSelectionRange(FILLER.length, FILLER.length);
  };
  // A tablet rewrites the word that is being composed, so the difference is what has been typed.
  field.addEventListener("input", (event) => {
    const text = field.value.replace(/[‘’]/g, "'").replace(/[“”]/g, '"');
    let same = 0;
    while (same < known.length && known[same] === text[same]) same++;
    if (text.length > LONGEST_PASTE) {
      target.refuse("Up to 100,000 characters can be pasted into the Lilith at once.");
    } else {
      for (let i = same; i < known.length; i++) target.key(8);
      for (const character of text.slice(same)) target.key(character.codePointAt(0) ?? 0);
    }
    known = text;
    if (!(event as InputEvent).isComposing) reset();
  });
  field.addEventListener("compositionend", reset);
  field.addEventListener("focus", reset);
}

/** Tab passes through the field until another key is pressed in it, or the function that this gives is called. */
export function listenToKeyboard(field: HTMLTextAreaElement, target: KeyboardTarget): () => void {
  let takesTab = false;
  listenForText(field, target);
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Tab" && event.key !== "Shift") takesTab = true;
    if (event.isComposing || !takesTab) return;
    const [code, bit] = [keyOf(event), BUTTON_KEYS[event.key]];
    if (event.key === "Escape" && event.shiftKey) target.leave();
    else if (event.key === "F6") target.leave();
    else if (bit) target.button(bit, true);
    else if (code !== undefined) target.key(code);
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
  field.addEventListener("keyup", ({ key }) => BUTTON_KEYS[key] && target.button(BUTTON_KEYS[key], false));
  field.addEventListener("blur", () => {
    takesTab = false;
    for (const bit of Object.values(BUTTON_KEYS)) target.button(bit, false);
  });
  return () => {
    field.focus({ preventScroll: true });
    takesTab = true;
  };
}
