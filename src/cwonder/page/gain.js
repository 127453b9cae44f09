// Faders in dB, which cannot be made loud by accident.
import { choose } from "./dialog.js";
import { button, byId, make, setAttribute, setText } from "./dom.js";
import { holding, parseNumber, textField } from "./fields.js";
import { notify } from "./notices.js";
import { slider } from "./slider.js";

/** @typedef {import("./desk.js").Desk} Desk */

const SILENT_DB = -60;
const RISE_DB_PER_SECOND = 12;
const UNASKED_DB = 6; // a typed rise beyond this may be a forgotten minus
const FADE_SECONDS = 1;
const BOUNCE_MS = 600;

/** @param {number} gain */
const toDecibels = (gain) => 20 * Math.log10(gain);

/** @param {number} decibels */
function format(decibels) {
    if (decibels === -Infinity) return "−∞";
    const tenths = Math.round(decibels * 10);
    return `${tenths > 0 ? "+" : tenths < 0 ? "−" : ""}${(Math.abs(tenths) / 10).toFixed(1)}`;
}

/**
 * A slider, and a field beside it.
 * @param {Desk} desk
 * @param {{label: string, address: string, id: number, top: number}} fader `top` is in dB.
 */
export function gainFader(desk, { label, address, id, top }) {
    const get = () => toDecibels(desk.scene.number(address, id));
    /** @param {string} text */
    const type = async (text) => {
        const wanted = /^[-−](∞|inf)$/i.test(text.trim()) ? -Infinity : parseNumber(text);
        const most = toDecibels(desk.scene.command(address).values[0].max);
        const gain = 10 ** (wanted / 20);
        if (!(wanted <= most)) {
            notify(`${label} must be a number of dB up to ${format(most)}, or -inf.`);
        } else if (wanted <= get()) {
            desk.set([address, id, [gain]]);
        } else if (wanted <= Math.min(get() + UNASKED_DB, top) || await choose(
            "Make it louder?", `${label} would rise from ${format(get())} to ${format(wanted)} dB.`,
            "Raise",
        )) {
            desk.link.send(desk.message(address, id, [gain, FADE_SECONDS]));
        }
    };
    return [
        slider({
            label, min: SILENT_DB, max: top, step: 1, rise: RISE_DB_PER_SECOND,
            get: () => Math.max(get(), SILENT_DB),
            set: (dB) => desk.set([address, id, [dB > SILENT_DB ? 10 ** (dB / 20) : 0]]),
        }),
        textField(`${label} in dB`, () => format(get()), type, { class: "number" }),
    ];
}

/**
 * Muting is instant. Unmuting fades in, and a finger that bounces does not do it.
 * @param {Desk} desk
 * @returns {import("./dom.js").Widget}
 */
function masterMute(desk) {
    const muted = () => desk.scene.number("/master/mute") === 1;
    let mutedAt = -Infinity;
    const element = button("Mute", () => {
        if (!muted()) {
            mutedAt = performance.now();
            desk.set(["/master/mute", 0, [1]]);
        } else if (performance.now() - mutedAt > BOUNCE_MS) {
            const [gain] = desk.scene.numbers("/master/gain", 0, Infinity);
            desk.link.send(
                ["/master/gain", 0], ["/master/mute", 0], ["/master/gain", gain, FADE_SECONDS],
            );
        }
    }, { id: "mute", title: desk.scene.command("/master/mute").help });
    return {
        element,
        update() {
            setAttribute(element, "aria-pressed", muted());
            setText(element, muted() ? "Muted" : "Mute");
        },
    };
}

/** @param {Desk} desk */
export function masterPanel(desk) {
    const fader = gainFader(desk, { label: "Master gain", address: "/master/gain", id: 0, top: 0 });
    const unit = { element: make("span", { class: "unit" }, "dB"), update() {} };
    return holding(byId("master"), ...fader, unit, masterMute(desk)).update;
}
