// Where sources and groups appear on the canvas, for drawing and for picking alike.
import { add, gap, heading } from "./vector.js";

/** @typedef {import("./camera.js").Camera} Camera */
/** @typedef {import("./vector.js").Pixel} Pixel */
/** @typedef {import("./vector.js").Vector} Vector */
/** @typedef {Pixel & {far: boolean}} Spot `far` is set if it stands in at the edge. */
/**
 * @typedef {object} Marker
 * @property {import("./scene.js").Thing} thing
 * @property {Vector} position
 * @property {Spot} at
 * @property {boolean} selected
 * @property {{direction: Vector, pixel: number, tip: Pixel} | null} wave Of a plane wave;
 *     `pixel` is the size of one in metres there.
 */

export const RADIUS = 12;
export const ARROW = 52;
// Clear of the toolbar, the height slider and the legend.
const MARGIN = { top: 78, right: 76, bottom: 54, left: 26 };

/** @type {(camera: Camera, position: Vector) => Spot} */
export function locate(camera, position) {
    const { x, y, ahead } = camera.project(position);
    const [across, down] = [x - camera.width / 2, y - camera.height / 2];
    const width = Math.max(camera.width / 2 - (across > 0 ? MARGIN.right : MARGIN.left), 1);
    const height = Math.max(camera.height / 2 - (down > 0 ? MARGIN.bottom : MARGIN.top), 1);
    const excess = Math.max(Math.abs(across) / width, Math.abs(down) / height, 1e-9);
    if (ahead && excess <= 1) return { x, y, far: false };
    return { x: x - across + across / excess, y: y - down + down / excess, far: true };
}

/**
 * @param {import("./desk.js").Desk} desk
 * @param {Camera} camera
 * @returns {Marker[]} From the bottom to the top, where the selected one is.
 */
export function layOut(desk, camera) {
    const { scene } = desk;
    return [...scene.things("group"), ...scene.things("source")].map((thing) => {
        const position = scene.position(thing);
        const at = locate(camera, position);
        /** @type {Marker} */
        const marker = { thing, position, at, selected: desk.isSelected(thing), wave: null };
        if (thing.kind === "source" && scene.number("/source/type", thing.id) === 0) {
            const direction = heading(scene.number("/source/angle", thing.id));
            const anchor = at.far ? camera.target : position;
            const from = camera.project(anchor);
            const pixel = from.distance / camera.scale;
            const to = camera.project(add(anchor, direction, ARROW * pixel));
            const tip = { x: at.x + to.x - from.x, y: at.y + to.y - from.y };
            marker.wave = { direction, pixel, tip };
        }
        return marker;
    }).sort((a, b) => Number(a.selected) - Number(b.selected));
}

/**
 * The nearest marker, or the tip of the selected plane wave's arrow.
 * @param {Marker[]} markers
 * @param {Pixel} pixel
 * @param {number} reach
 */
export function pick(markers, pixel, reach) {
    /** @type {{marker: Marker, tip: boolean} | null} */
    let best = null;
    let least = reach;
    for (const marker of markers) {
        const turnable = marker.selected && marker.wave && !marker.at.far;
        for (const spot of turnable && marker.wave ? [marker.wave.tip, marker.at] : [marker.at]) {
            if (gap(spot, pixel) > least) continue;
            least = gap(spot, pixel);
            best = { marker, tip: spot !== marker.at };
        }
    }
    return best;
}
