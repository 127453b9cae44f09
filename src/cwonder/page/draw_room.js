// The floor, the outline and the loudspeakers.
import { FONT } from "./pen.js";
import { clamp } from "./vector.js";

/** @typedef {import("./pen.js").Pen} Pen */
/** @typedef {import("./room.js").Room} Room */

const SHADES = 24;
const GRID = { line: "#161b23" };
const RED = "#ff5c5c";
/** From silence to full scale. */
const RAMP = [[62, 72, 88], [48, 122, 150], [70, 205, 205], [215, 245, 200], [255, 214, 110]];
const COLOURS = Array.from({ length: SHADES + 1 }, (_, shade) => {
    const at = shade / SHADES * (RAMP.length - 1);
    const i = Math.min(Math.floor(at), RAMP.length - 2);
    return `rgb(${RAMP[i].map((low, k) => Math.round(low + (at - i) * (RAMP[i + 1][k] - low)))})`;
});

/**
 * Metres between the lines of the grid: 1, 2 or 5 times a power of ten.
 * @param {import("./camera.js").Camera} camera
 */
export function gridStep({ scale }) {
    const least = 44 / scale;
    const power = 10 ** Math.floor(Math.log10(least));
    return power * ([1, 2, 5].find((factor) => factor * power >= least) || 10);
}

/** @type {(pen: Pen, room: Room) => void} */
function drawGrid(pen, room) {
    const { camera } = pen;
    const step = gridStep(camera);
    const reach = Math.max(camera.width, camera.height) / camera.scale * (camera.plan ? 0.5 : 0.55);
    const lines = Math.ceil(reach / step) + 1;
    const [x, y] = camera.target.map((value) => Math.round(value / step) * step);
    const [z, half] = [room.bounds.low[2], lines * step];
    for (let i = -lines; i <= lines; i++) {
        pen.shape([x + i * step, y - half, z], [x + i * step, y + half, z]).paint(GRID);
        pen.shape([x - half, y + i * step, z], [x + half, y + i * step, z]).paint(GRID);
    }
}

/** @type {(pen: Pen, room: Room) => void} */
function drawOutline(pen, { outline, centre, bounds }) {
    const floor = outline.map(([x, y]) => [x, y, bounds.low[2]]);
    pen.shape(...floor).paint({ fill: "#7896c80f", line: "#2b3442" });
    if (!pen.camera.plan) {
        outline.forEach((corner, i) => pen.shape(corner, floor[i]).paint({ line: "#2b3442" }));
        pen.shape(...outline).paint({ line: "#2b3442" });
        pen.shape(centre, [centre[0], centre[1], bounds.low[2]]).paint({ line: "#2b3442" });
    }
    const { x, y, ahead } = pen.camera.project(centre);
    if (!ahead) return;
    pen.trace([{ x: x - 6, y }, { x: x + 6, y }]).trace([{ x, y: y - 6 }, { x, y: y + 6 }]);
    pen.paint({ line: "#5a6679" });
}

/** @param {Pen} pen */
function drawAxes(pen) {
    const { right, up, height, plan } = pen.camera;
    const origin = { x: 42, y: height - 72 };
    pen.context.font = `11px ${FONT}`;
    [...plan ? "xy" : "xyz"].forEach((name, axis) => {
        /** @param {number} length */
        const tip = (length) =>
            ({ x: origin.x + length * right[axis], y: origin.y - length * up[axis] });
        pen.trace([origin, tip(22)]).paint({ line: "#5a6679" });
        pen.write(name, tip(31), "#8b96a8");
    });
}

/**
 * Quiet ones first, so that of several above each other the loudest is seen.
 * @type {(pen: Pen, room: Room) => void}
 */
function drawSpeakers(pen, room) {
    const { camera } = pen;
    const size = clamp(Math.min(camera.scale * 0.3, 38 / Math.sqrt(room.speakers.length + 16)
        * Math.sqrt(camera.zoom)), 1.6, 9);
    const seen = room.speakers.map(({ position, role }, i) => {
        const at = camera.project(position);
        const radius = size / Math.max(at.distance, 0.4);
        const unserved = role !== "unused" && room.isUnserved(i + 1);
        const shade = unserved ? SHADES + 1 : Math.round(SHADES * (room.meters[i] || 0));
        return { at, radius, role, unserved, shade, clips: room.peaks[i] >= 1 };
    }).filter(({ at }) => at.ahead).sort((a, b) => a.shade - b.shade);
    for (const { at, radius, shade, unserved } of seen) {
        if (unserved || shade < SHADES / 4) continue;
        const level = shade / SHADES;
        pen.circle(at, radius + (2 + size) * 2 * level * level);
        pen.paint({ fill: COLOURS[shade], alpha: 0.16 * level });
    }
    for (const { at, radius, role, shade, unserved, clips } of seen) {
        const half = 1.4 * radius;
        if (role === "subwoofer") pen.context.rect(at.x - half, at.y - half, 2 * half, 2 * half);
        else pen.circle(at, radius);
        if (role === "unused") pen.paint({ line: COLOURS[0] });
        else pen.paint({ fill: unserved ? RED : clips ? "#ff8a2b" : COLOURS[shade] });
    }
}

/** @type {(pen: Pen, room: Room) => void} */
export function drawRoom(pen, room) {
    drawGrid(pen, room);
    drawOutline(pen, room);
    drawAxes(pen);
    drawSpeakers(pen, room);
}
