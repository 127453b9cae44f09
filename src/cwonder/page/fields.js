// Inputs that show a value which others may change at any time.
import { button, make, setAttribute } from "./dom.js";
import { notify } from "./notices.js";

/** @typedef {import("./dom.js").Widget} Widget */
/** @typedef {import("./osc.js").Value} Value */

/**
 * What is being typed is not overwritten. Enter or leaving applies it, and Escape drops it.
 * @param {string} label
 * @param {() => string} get
 * @param {(text: string) => unknown} set
 * @param {Record<string, string>} attributes
 * @returns {Widget}
 */
export function textField(label, get, set, attributes = {}) {
    const element = make("input", {
        "aria-label": label, autocomplete: "off", spellcheck: "false", ...attributes,
    });
    let typing = false;
    const update = () => {
        if (typing || element.value === get()) return;
        const all = document.activeElement === element && element.selectionStart === 0;
        element.value = get();
        if (all) element.select();
    };
    /** @param {boolean} apply */
    const finish = (apply) => {
        const typed = typing;
        typing = false;
        if (typed && apply) set(element.value);
        update();
    };
    element.addEventListener("input", () => { typing = true; });
    element.addEventListener("focus", () => element.select());
    element.addEventListener("blur", () => finish(true));
    element.addEventListener("keydown", (event) => {
        if (event.key !== "Enter" && event.key !== "Escape") return;
        event.preventDefault(); // or it would also answer a dialog that this opens
        finish(event.key === "Enter");
    });
    return { element, update };
}

/**
 * Takes a decimal comma and a typographic minus too.
 * @param {string} text
 */
export function parseNumber(text) {
    return text.trim() ? Number(text.replace(",", ".").replace("−", "-")) : NaN;
}

/**
 * @param {string} label
 * @param {{min: number, max: number, whole?: boolean, zero?: string}} range
 * @param {() => Value} get
 * @param {(value: Value) => unknown} set
 */
export function numberField(label, { min, max, whole, zero }, get, set) {
    const show = () => {
        const value = get();
        return typeof value === "string" ? value : String(Number(value.toFixed(2)));
    };
    return textField(label, show, (text) => {
        const value = parseNumber(text);
        if (zero && ["", "0", zero].includes(text.trim())) {
            set(zero);
        } else if (value >= min && value <= max && (!whole || Number.isInteger(value))) {
            set(value);
        } else {
            const limits = max < 1e9 ? ` from ${min} to ${max}` : "";
            notify(`${label} must be a ${whole ? "whole " : ""}number${limits}.`);
        }
    }, { class: "number", inputmode: min < 0 ? "text" : "decimal" });
}

/**
 * @param {string} label
 * @param {() => boolean} get
 * @param {(on: boolean) => void} set
 * @returns {Widget}
 */
export function toggle(label, get, set) {
    const element = button("", () => set(!get()), { role: "switch", "aria-label": label });
    return { element, update: () => setAttribute(element, "aria-checked", get()) };
}

/**
 * A row of buttons, of which one is pressed.
 * @param {string} label
 * @param {[Value, string][]} options Each value, with its text.
 * @param {() => Value} get
 * @param {(value: Value) => void} set
 * @returns {Widget}
 */
export function segments(label, options, get, set) {
    const buttons = options.map(([value, text]) => button(text, () => set(value)));
    return {
        element: make("div", { class: "segments", role: "group", "aria-label": label }, ...buttons),
        update: () => buttons.forEach((each, i) =>
            setAttribute(each, "aria-pressed", options[i][0] === get())),
    };
}

/**
 * @param {string} label
 * @param {() => [Value, string][]} getOptions
 * @param {() => Value} get
 * @param {(value: Value) => void} set
 * @returns {Widget}
 */
export function menu(label, getOptions, get, set) {
    const element = make("select", { "aria-label": label });
    /** @type {[Value, string][]} */
    let options = [];
    element.addEventListener("change", () => set(options[element.selectedIndex][0]));
    const update = () => {
        if (String(getOptions()) !== String(options)) {
            options = getOptions();
            element.replaceChildren(...options.map(([, text]) => make("option", {}, text)));
        }
        const index = options.findIndex(([value]) => value === get());
        if (element.selectedIndex !== index) element.selectedIndex = index;
    };
    return { element, update };
}

/**
 * @param {HTMLElement} element
 * @param {...Widget} widgets Are appended to it.
 * @returns {Widget}
 */
export function holding(element, ...widgets) {
    element.append(...widgets.map((widget) => widget.element));
    return { element, update: () => widgets.forEach((widget) => widget.update()) };
}

/**
 * @param {() => boolean} condition
 * @param {Widget} widget
 * @returns {Widget}
 */
export function shownIf(condition, { element, update }) {
    return {
        element,
        update() {
            if (!element.toggleAttribute("hidden", !condition())) update();
        },
    };
}
