// Labelled rows of controls, chosen by what the command table says about a property.
import { make } from "./dom.js";
import { holding, menu, numberField, parseNumber, textField, toggle } from "./fields.js";
import { notify } from "./notices.js";
import { slider } from "./slider.js";

/** @typedef {import("./commands.js").Arg} Arg */
/** @typedef {import("./desk.js").Desk} Desk */
/** @typedef {import("./dom.js").Widget} Widget */
/** @typedef {import("./osc.js").Value} Value */

const LONGEST_MENU = 8;
const WIDEST_SLIDER = 360; // a wider range is only typed

/** @type {(title: string, ...widgets: Widget[]) => Widget} */
export function section(title, ...widgets) {
    return holding(make("section", {}, make("h3", {}, title)), ...widgets);
}

/** @type {(label: string, help: string, unit: string, ...widgets: Widget[]) => Widget} */
export function row(label, help, unit, ...widgets) {
    const name = make("span", { class: "label" }, label, make("small", {}, unit));
    return holding(make("div", { class: "row", title: help }, name), ...widgets);
}

/**
 * @param {string} label
 * @param {Arg[]} args
 * @param {() => number[]} get
 * @param {(values: number[]) => void} set
 */
export function triple(label, args, get, set) {
    return holding(make("div", { class: "triple" }), ...args.map((arg, i) =>
        holding(make("label", {}, "xyz"[i]), numberField(`${label} ${"xyz"[i]}`, arg,
            () => get()[i], (to) => set(get().map((old, k) => (k === i ? Number(to) : old)))))));
}

/** @type {(desk: Desk, thing: import("./scene.js").Thing) => Widget} */
export function colourField(desk, thing) {
    const element = make("input", { type: "color", "aria-label": "Colour" });
    element.addEventListener("input", () => desk.set([`/${thing.kind}/color`, thing.id,
        [1, 3, 5].map((at) => parseInt(element.value.slice(at, at + 2), 16))]));
    const update = () => {
        const { fill } = desk.scene.colours(thing);
        if (element.value !== fill) element.value = fill;
    };
    return { element, update };
}

/** @type {(label: string, get: () => Value[], set: (values: Value[]) => void) => Widget} */
function listField(label, get, set) {
    const show = () => get().map((value) => Number(Number(value).toPrecision(4))).join(" ");
    return textField(label, show, (text) => {
        const values = text.split(/\s+/).filter(Boolean).map(parseNumber);
        if (values.every(Number.isFinite)) set(values);
        else notify(`${label} must be numbers with spaces between them.`);
    }, { placeholder: "all 1" });
}

/** @type {(label: string, arg: Arg, get: () => Value, set: (to: Value) => void) => Widget[]} */
function controlsOf(label, arg, get, set) {
    const { min, max, whole, words, zero } = arg;
    if (whole && !words && min === 0 && max === 1) {
        return [toggle(label, () => get() === 1, (on) => set(Number(on)))];
    }
    if (words || (whole && max - min < LONGEST_MENU)) {
        const values = words || Array.from({ length: max - min + 1 }, (_, i) => min + i);
        /** @type {[Value, string][]} */
        const options = [...zero ? [zero] : [], ...values].map((value) => [value, String(value)]);
        return [menu(label, () => options, get, set)];
    }
    const field = numberField(label, arg, get, set);
    if (max - min > WIDEST_SLIDER) return [field];
    const step = 10 ** Math.round(Math.log10((max - min) / 50));
    return [slider({ label, min, max, step, get: () => Number(get()), set }), field];
}

/**
 * @param {Desk} desk
 * @param {number} id
 * @param {string} address
 * @param {string} label
 */
export function setting(desk, id, address, label, unit = "") {
    const { help, values: args } = desk.scene.command(address);
    const get = () => desk.scene.values(address, id);
    /** @param {Value[]} values */
    const set = (values) => desk.set([address, id, values]);
    if (args[0].kind === "list") return row(label, help, unit, listField(label, get, set));
    if (args.length === 3) {
        return row(label, help, unit, triple(label, args, () => get().map(Number), set));
    }
    const controls = controlsOf(label, args[0], () => get()[0], (value) => set([value]));
    return row(label, help, unit, ...controls);
}
