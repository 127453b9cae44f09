// A slider that moves by as much as the finger does. Touching it somewhere changes nothing.
import { make, setAttribute } from "./dom.js";
import { clamp, subtract } from "./vector.js";

/**
 * @typedef {object} Scale
 * @property {string} label
 * @property {number} min
 * @property {number} max
 * @property {number} step Of a key; a drag moves in tenths of it.
 * @property {() => number} get
 * @property {(value: number) => void} set
 * @property {number} [rise] The most that it climbs in a second. It always falls at once.
 * @property {boolean} [vertical]
 */

const CLIMB_MS = 50;
const SLACK = 3; // pixels that a touch may wander without being a drag
/** @type {Record<string, number>} */
const KEYS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 6, PageDown: -6 };

/**
 * @param {Scale} scale
 * @returns {(wanted: number) => boolean} Goes towards a value, and tells whether it is there.
 */
function limiter(scale) {
    let last = 0;
    return (wanted) => {
        const [now, value] = [performance.now(), scale.get()];
        const seconds = Math.min(now - last, 2 * CLIMB_MS) / 1000;
        const most = scale.rise ? value + scale.rise * seconds : Infinity;
        // A value that something else has put outside the range does not jump into it.
        const goal = clamp(wanted, Math.min(scale.min, value), Math.max(scale.max, value));
        last = now;
        scale.set(Math.min(goal, most));
        return goal <= most;
    };
}

/**
 * @param {HTMLElement} element
 * @param {Scale} scale
 * @param {(wanted: number) => boolean} approach
 */
function followDrags(element, scale, approach) {
    /** @type {{pointer: number, start: number[], value: number, moved: boolean} | null} */
    let drag = null;
    let timer = 0;
    /** @param {PointerEvent} event */
    const place = ({ clientX: x, clientY: y }) => (scale.vertical ? [-y, x] : [x, y]);
    /** @param {number} wanted */
    const climb = (wanted) => {
        clearTimeout(timer);
        if (element.isConnected && !approach(wanted)) timer = setTimeout(climb, CLIMB_MS, wanted);
    };
    element.addEventListener("pointerdown", (event) => {
        if (drag || event.button !== 0) return;
        drag = { pointer: event.pointerId, start: place(event), value: scale.get(), moved: false };
        element.setPointerCapture(event.pointerId);
    });
    element.addEventListener("pointermove", (event) => {
        if (!drag || drag.pointer !== event.pointerId) return;
        const [pixels, aside] = subtract(place(event), drag.start);
        // A finger that goes more across than along means to scroll.
        if (!drag.moved && Math.abs(pixels) < Math.max(SLACK, Math.abs(aside))) return;
        drag.moved = true;
        const length = scale.vertical ? element.clientHeight : element.clientWidth;
        const wanted = drag.value + pixels / length * (scale.max - scale.min);
        climb(Math.round(wanted * 10 / scale.step) * scale.step / 10);
    });
    for (const end of /** @type {const} */ (["pointerup", "pointercancel", "lostpointercapture"])) {
        element.addEventListener(end, (event) => {
            if (!drag || drag.pointer !== event.pointerId) return;
            drag = null;
            clearTimeout(timer);
        });
    }
}

/**
 * @param {Scale} scale
 * @returns {import("./dom.js").Widget}
 */
export function slider(scale) {
    const element = make("div", {
        role: "slider", tabindex: "0", "aria-label": scale.label,
        "aria-orientation": scale.vertical ? "vertical" : "horizontal",
    });
    const update = () => {
        const value = scale.get();
        const share = clamp((value - scale.min) / (scale.max - scale.min), 0, 1);
        element.style.setProperty("--share", share.toFixed(3));
        setAttribute(element, "aria-valuemin", scale.min);
        setAttribute(element, "aria-valuemax", scale.max);
        setAttribute(element, "aria-valuenow", Number(value.toFixed(2)));
    };
    const limited = limiter(scale);
    /** @param {number} wanted */
    const approach = (wanted) => {
        const there = limited(wanted);
        update();
        return there;
    };
    followDrags(element, scale, approach);
    element.addEventListener("keydown", (event) => {
        if (!KEYS[event.key]) return;
        event.preventDefault();
        approach(scale.get() + KEYS[event.key] * scale.step);
    });
    return { element, update };
}
