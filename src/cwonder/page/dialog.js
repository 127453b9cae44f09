// One dialog at a time. It is not modal, since that would lock the master away too.
import { button, byId, make } from "./dom.js";

/** @type {((answer: string) => void) | null} */
let finish = null;

/** @param {string} answer Empty for "Cancel". */
export function closeDialog(answer = "") {
    if (finish) finish(answer);
}

/**
 * The focus starts on an element marked with autofocus, or else on "Cancel".
 * @param {string} title
 * @param {(Node | string)[]} content
 * @param {string[]} answers Enter in a text field gives the last.
 * @returns {Promise<string>}
 */
export function showDialog(title, content, answers) {
    closeDialog();
    const [veil, opener] = [byId("veil"), document.activeElement];
    const cancel = button("Cancel", () => closeDialog());
    const buttons = answers.map((answer) => button(answer, () => closeDialog(answer)));
    if (buttons.length) buttons[buttons.length - 1].className = "primary";
    const box = make("div", { role: "dialog", "aria-label": title },
        make("h2", {}, title), ...content, make("footer", {}, cancel, ...buttons));
    box.addEventListener("keydown", (event) => {
        if (event.key === "Escape") closeDialog();
        if (event.key === "Enter" && event.target instanceof HTMLInputElement) {
            event.preventDefault(); // or it would press the button that gets the focus back
            closeDialog(answers[answers.length - 1]);
        }
    });
    veil.replaceChildren(box);
    veil.hidden = false;
    byId("work").toggleAttribute("inert", true);
    const first = box.querySelector("[autofocus]");
    (first instanceof HTMLElement ? first : cancel).focus();
    if (first instanceof HTMLInputElement) first.select();
    return new Promise((resolve) => {
        finish = (answer) => {
            finish = null;
            veil.hidden = true;
            veil.replaceChildren();
            byId("work").toggleAttribute("inert", false);
            if (opener instanceof HTMLElement) opener.focus();
            resolve(answer);
        };
    });
}

/**
 * @param {string} title
 * @param {string} text
 * @param {...string} answers
 */
export function choose(title, text, ...answers) {
    return showDialog(title, [make("p", {}, text)], answers);
}

/**
 * @param {string} title
 * @param {string} name
 * @param {...string} answers
 */
export async function askName(title, name, ...answers) {
    const input = make("input", { value: name, "aria-label": "Name", autofocus: "" });
    const answer = await showDialog(title, [input], answers);
    return { answer, name: input.value.trim() };
}
