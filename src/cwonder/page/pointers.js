// Mouse and fingers on the canvas. Each finger can hold a source of its own.
import { move } from "./edits.js";
import { pick } from "./markers.js";
import { gap } from "./vector.js";

/** @typedef {import("./markers.js").Marker} Marker */
/** @typedef {import("./vector.js").Pixel} Pixel */
/** @typedef {import("./view.js").View} View */
/** @typedef {(from: Pixel, to: Pixel, event: PointerEvent) => void} Drag */
/** @typedef {{last: Pixel, moved: boolean, drag: Drag | null}} Grip No drag: it holds the view. */

const REACH = { mouse: 17, finger: 28 }; // pixels
const SLACK = { mouse: 3, finger: 8 }; // a tap selects, and must not move anything
const RADIANS_PER_PIXEL = 0.007;

/**
 * Level, or with Shift up and down.
 * @type {(view: View, marker: Marker, start: Pixel) => Drag}
 */
function carry(view, { thing, at }, start) {
    const { desk } = view;
    let offset = { x: at.x - start.x, y: at.y - start.y };
    return (from, to, { shiftKey }) => {
        if (!desk.scene.has(thing)) return;
        const { camera } = view;
        const [x, y, z] = desk.scene.position(thing);
        if (shiftKey) {
            const raised = [x, y, z + (from.y - to.y) / camera.scale];
            const seen = camera.project(raised);
            offset = { x: seen.x - to.x, y: seen.y - to.y };
            move(desk, thing, raised);
            return;
        }
        const goal = camera.unproject({ x: to.x + offset.x, y: to.y + offset.y }, z);
        if (goal) move(desk, thing, goal);
    };
}

/** @type {(view: View, marker: Marker) => Drag} */
function aim(view, { thing }) {
    return (_, to) => {
        const [x, y, z] = view.desk.scene.position(thing);
        const goal = view.camera.unproject(to, z);
        if (!goal) return;
        const degrees = Math.round(Math.atan2(goal[1] - y, goal[0] - x) * 180 / Math.PI);
        view.desk.set(["/source/angle", thing.id, [(degrees + 360) % 360]]);
    };
}

/**
 * @param {import("./camera.js").Camera} camera
 * @param {Pixel[]} way From where, and to where.
 * @param {Pixel | undefined} other A second finger.
 * @param {PointerEvent} event
 */
function steer(camera, [from, to], other, event) {
    const [x, y] = [to.x - from.x, to.y - from.y];
    if (other) {
        camera.pan(x / 2, y / 2);
        camera.magnify(Math.max(gap(to, other), 1) / Math.max(gap(from, other), 1),
            { x: (to.x + other.x) / 2, y: (to.y + other.y) / 2 });
    } else if (camera.plan || event.shiftKey || event.buttons > 1) {
        camera.pan(x, y);
    } else {
        camera.turn(-x * RADIANS_PER_PIXEL, y * RADIANS_PER_PIXEL);
    }
}

/** @param {PointerEvent} event */
const toolOf = ({ pointerType }) => (pointerType === "mouse" ? "mouse" : "finger");

/** @type {(event: MouseEvent) => Pixel} */
const pixelOf = ({ offsetX, offsetY }) => ({ x: offsetX, y: offsetY });

/** @type {(view: View, event: PointerEvent) => Grip} */
function grab(view, event) {
    const last = pixelOf(event);
    const hit = event.button === 0 && pick(view.markers, last, REACH[toolOf(event)]);
    if (!hit) return { last, moved: false, drag: null };
    view.desk.select(hit.marker.thing);
    return { last, moved: false, drag: (hit.tip ? aim : carry)(view, hit.marker, last) };
}

/** @param {View} view */
export function followPointers(view) {
    const { canvas, desk } = view;
    /** @type {Map<number, Grip>} */
    const grips = new Map();
    canvas.addEventListener("pointerdown", (event) => {
        canvas.focus({ preventScroll: true });
        canvas.setPointerCapture(event.pointerId);
        grips.set(event.pointerId, grab(view, event));
    });
    canvas.addEventListener("pointermove", (event) => {
        const [grip, to] = [grips.get(event.pointerId), pixelOf(event)];
        if (!grip) {
            canvas.classList.toggle("over", pick(view.markers, to, REACH.mouse) !== null);
            return;
        }
        if (!grip.moved && gap(grip.last, to) < SLACK[toolOf(event)]) return;
        const from = grip.last;
        const others = [...grips.values()].filter((other) => other !== grip);
        grip.last = to;
        grip.moved = true;
        if (grip.drag) {
            grip.drag(from, to, event);
        } else if (others.every(({ drag }) => !drag)) { // a palm must not shift a held source
            others.forEach((other) => { other.moved = true; });
            view.adjust((camera) => steer(camera, [from, to], others[0] && others[0].last, event));
        }
    });
    canvas.addEventListener("pointerup", ({ pointerId, button }) => {
        const grip = grips.get(pointerId);
        if (grip && !grip.moved && !grip.drag && grips.size === 1 && !button) desk.select(null);
        grips.delete(pointerId);
    });
    canvas.addEventListener("pointercancel", ({ pointerId }) => grips.delete(pointerId));
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("wheel", (event) => {
        event.preventDefault();
        const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
        view.adjust((camera) => camera.magnify(Math.exp(-pixels / 600), pixelOf(event)));
    }, { passive: false });
}
