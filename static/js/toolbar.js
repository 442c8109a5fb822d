// Adds keyboard control to a toolbar that was made for the mouse. It is one tab stop, and the arrow
// keys move between its buttons.
import { all } from "./events.js";

/** @type {Record<string, number>} */
const STEPS = { ArrowLeft: -1, ArrowRight: 1 };

/**
 * @param {HTMLElement} toolbar
 * @param {(button: HTMLElement) => void} press
 */
export function addKeyboardControl(toolbar, press) {
  const visibleButtons = () => all(toolbar, "button:enabled").filter((button) => button.checkVisibility());
  toolbar.role = "toolbar";
  toolbar.querySelector("button")?.setAttribute("tabindex", "0");
  toolbar.addEventListener("keydown", (event) => {
    const button = event.target;
    const step = STEPS[event.key];
    const buttons = visibleButtons();
    if (!(button instanceof HTMLButtonElement)) return;
    if (step) buttons.at((buttons.indexOf(button) + step) % buttons.length)?.focus();
    else if (event.key === "Enter" || event.key === " ") press(button);
    else return;
    event.preventDefault();
  });
}
