// The keyboard, while the canvas or the list of sources has the focus.
import { byId } from "./dom.js";
import { move } from "./edits.js";
import { add, heading } from "./vector.js";
import { ZOOM_STEP } from "./view.js";

/** @typedef {import("./view.js").View} View */

/** @type {Record<string, number[]>} To the right, away, and up. */
const WAYS = {
    ArrowLeft: [-1, 0, 0], ArrowRight: [1, 0, 0], ArrowUp: [0, 1, 0], ArrowDown: [0, -1, 0],
    PageUp: [0, 0, 1], PageDown: [0, 0, -1],
};

/** @type {(view: View, step: number) => void} */
function selectNext({ desk }, step) {
    const things = [...desk.scene.things("source"), ...desk.scene.things("group")];
    const index = things.findIndex((thing) => desk.isSelected(thing));
    const next = index < 0 && step < 0 ? -1 : index + step;
    desk.select(things[(next + things.length) % things.length] || null);
}

/** @type {Record<string, (view: View) => void>} */
const ACTIONS = {
    n: (view) => selectNext(view, 1),
    p: (view) => selectNext(view, -1),
    Escape: (view) => view.desk.select(null),
    "+": (view) => view.adjust((camera) => camera.magnify(ZOOM_STEP)),
    "-": (view) => view.adjust((camera) => camera.magnify(1 / ZOOM_STEP)),
    0: (view) => view.fit(),
};

/**
 * Moves the selection along the room's axis that looks most like the arrow, or else the view.
 * @type {(view: View, way: number[], metres: number) => void}
 */
function nudge(view, [right, away, up], metres) {
    const { desk, camera } = view;
    if (desk.selection) {
        const yaw = 90 * Math.round(camera.yaw / (Math.PI / 2));
        const way = add(add([0, 0, up], heading(yaw), right), heading(yaw + 90), away);
        move(desk, desk.selection, add(desk.scene.position(desk.selection), way, metres));
    } else if (camera.plan) {
        view.adjust(() => camera.pan(-40 * right, 40 * away));
    } else {
        view.adjust(() => camera.turn(0.1 * right, 0.1 * away));
    }
}

/** @param {View} view */
export function followKeys(view) {
    for (const element of [view.canvas, byId("things")]) {
        element.addEventListener("keydown", (event) => {
            if (event.ctrlKey || event.metaKey || event.altKey) return;
            if (WAYS[event.key]) nudge(view, WAYS[event.key], event.shiftKey ? 1 : 0.1);
            else if (ACTIONS[event.key]) ACTIONS[event.key](view);
            else return;
            event.preventDefault();
        });
    }
}
