// Light or dark: the system's choice, until the user makes one.
import { button } from "./dom";
import { icon } from "./icons";
import { recall, remember } from "./preferences";

export function themeButton(): HTMLElement {
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = recall("theme");
  const isDark = () => (chosen ? chosen === "dark" : system.matches);
  const apply = () => {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    element.setAttribute("aria-pressed", String(isDark()));
  };
  const toggle = () => {
    chosen = isDark() ? "light" : "dark";
    remember("theme", chosen);
    apply();
  };
  const element = button(icon("theme"), toggle, {
    class: "quiet square",
    "aria-label": "Dark theme",
    title: "Dark theme",
  });
  system.addEventListener("change", apply);
  apply();
  return element;
}
