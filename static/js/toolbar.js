// Lets the keyboard work a toolbar that was made for the mouse: one tab stop, and arrows within.
import { all } from "./events.js";

/** @type {Record<string, number>} */
const STEPS = { ArrowLeft: -1, ArrowRight: 1 };

/**
 * @param {HTMLElement} toolbar
 * @param {(button: HTMLElement) => void} press
 */
export function takeKeys(toolbar, press) {
  const buttons = () => all(toolbar, "button:enabled").filter((button) => button.checkVisibility());
  toolbar.role = "toolbar";
  toolbar.querySelector("button")?.setAttribute("tabindex", "0");
  toolbar.addEventListener("keydown", (event) => {
    const [button, step, own] = [event.target, STEPS[event.key], buttons()];
    if (!(button instanceof HTMLButtonElement)) return;
    if (step) own.at((own.indexOf(button) + step) % own.length)?.focus();
    else if (event.key === "Enter" || event.key === " ") press(button);
    else return;
    event.preventDefault();
  });
}
