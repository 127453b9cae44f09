// Errors and warnings, in words.
import { button, byId, make } from "./dom.js";

const SHOWN_MS = 12000;
const MOST_NOTICES = 3;

/** @param {string} text */
export function notify(text) {
    const sentence = text.charAt(0).toUpperCase() + text.slice(1);
    const list = byId("notices");
    if ([...list.querySelectorAll("span")].some((old) => old.textContent === sentence)) return;
    const notice = make("div", { class: "notice" }, make("span", {}, sentence));
    notice.append(button("×", () => notice.remove(), { class: "quiet", "aria-label": "Dismiss" }));
    list.append(notice);
    if (list.children.length > MOST_NOTICES) list.children[0].remove();
    setTimeout(() => notice.remove(), SHOWN_MS);
}
