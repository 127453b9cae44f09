// Building and updating elements. Text only ever goes into text nodes.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 */
export function make(tag, attributes = {}, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
}

/**
 * @param {string} text
 * @param {() => unknown} action
 * @param {Record<string, string>} attributes
 */
export function button(text, action, attributes = {}) {
    const element = make("button", { type: "button", ...attributes }, text);
    element.addEventListener("click", action);
    return element;
}

/** @param {string} id */
export function byId(id) {
    const element = document.getElementById(id);
    if (!element) throw new Error(`the page has no #${id}`);
    return element;
}

/**
 * Leaves the element alone if nothing changes, which spares layout and screen readers.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
    if (element.textContent !== text) element.textContent = text;
}

/**
 * @param {Element} element
 * @param {string} name
 * @param {string | number | boolean} value
 */
export function setAttribute(element, name, value) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
}

/** @typedef {{element: HTMLElement, update: () => void}} Widget */

/**
 * Keeps one row for each key. Rows that stay are not touched, so they keep focus and clicks.
 * @template Key
 * @param {HTMLElement} parent
 * @param {(key: Key) => Widget} makeRow
 * @returns {(keys: Key[]) => void} Takes keys whose order among each other never changes.
 */
export function keyedRows(parent, makeRow) {
    /** @type {Map<Key, Widget>} */
    const rows = new Map();
    return (keys) => {
        const wanted = new Set(keys);
        for (const [key, row] of rows) {
            if (wanted.has(key)) continue;
            row.element.remove();
            rows.delete(key);
        }
        keys.forEach((key, i) => {
            const row = rows.get(key) || makeRow(key);
            if (!rows.has(key)) parent.insertBefore(row.element, parent.children[i] || null);
            rows.set(key, row);
            row.update();
        });
    };
}
