// Sources, groups, their names, and the selected source's wall.
import { RADIUS, locate } from "./markers.js";
import { BACKGROUND, FONT } from "./pen.js";
import { POSITION } from "./scene.js";
import { add, between, clamp, cross, dot, gap, subtract, unit } from "./vector.js";

/** @typedef {import("./desk.js").Desk} Desk */
/** @typedef {import("./markers.js").Marker} Marker */
/** @typedef {import("./pen.js").Pen} Pen */
/** @typedef {import("./vector.js").Pixel} Pixel */

const LONGEST_NAME = 22;
const LINE = 16; // pixels

/**
 * An arrowhead whose point lies so far from `from` towards `to`.
 * @type {(pen: Pen, from: Pixel, to: Pixel, length: number) => Pen}
 */
function arrowhead(pen, from, to, length) {
    const angle = Math.atan2(to.y - from.y, to.x - from.x);
    const [x, y] = [Math.cos(angle), Math.sin(angle)];
    return pen.trace([[length, 0], [length - 8, 5], [length - 8, -5]].map(([along, aside]) =>
        ({ x: from.x + along * x - aside * y, y: from.y + along * y + aside * x })));
}

/**
 * The wall is endless; this is the part near the source and the room.
 * @type {(pen: Pen, desk: Desk, marker: Marker) => void}
 */
function drawWall(pen, { scene, room }, { thing, position, at }) {
    const wall = scene.numbers("/source/wall", thing.id);
    const [point, normal] = [wall.slice(0, 3), unit(wall.slice(3))];
    /** @type {(from: number[], times: number) => number[]} */
    const across = (from, times) => add(from, normal, times * dot(subtract(point, from), normal));
    const { fill } = scene.colours(thing);
    const { radius } = room.bounds;
    const level = Math.abs(normal[2]) > 0.99;
    const along = unit(cross(normal, level ? [0, 1, 0] : [0, 0, 1]));
    const upward = cross(normal, along);
    const middle = across(between(room.centre, position, at.far ? 0 : 0.5), 1);
    const { plan, scale, width: pixels } = pen.camera;
    const width = plan && !level ? 4 * pixels / scale : radius;
    const height = level ? radius : 0.4 * radius;
    const corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]]
        .map(([a, b]) => add(add(middle, along, a * width), upward, b * height));
    pen.shape(...corners).paint({ fill, alpha: 0.07 });
    pen.shape(...corners).paint({ line: fill, width: 2, alpha: 0.6 });
    const echo = locate(pen.camera, across(position, 2));
    pen.trace([at, echo]).paint({ line: fill, dash: [2, 5], alpha: 0.5 });
    pen.circle(echo, RADIUS - 2).paint({ fill: BACKGROUND, line: fill, dash: [3, 3] });
    pen.context.font = `11px ${FONT}`;
    if (gap(echo, at) > LINE) pen.write("echo", { x: echo.x, y: echo.y + 21 }, "#8b96a8");
    const label = locate(pen.camera, middle);
    const metres = Math.abs(dot(subtract(point, room.centre), normal)).toFixed(1);
    if (label.far) pen.write(`wall ${metres} m`, { x: label.x + 8, y: label.y - 22 }, fill);
}

/**
 * What lies beneath the markers: ties to the group, a stem to the floor, the way to a goal.
 * @type {(pen: Pen, desk: Desk, marker: Marker, markers: Marker[]) => void}
 */
function drawTies(pen, { scene, room }, { thing, position, at, selected }, markers) {
    const { fill } = scene.colours(thing);
    if (thing.kind === "group") {
        const members = new Set(scene.members(thing.id));
        for (const other of markers) {
            if (other.thing.kind !== "source" || !members.has(other.thing.id)) continue;
            pen.trace([at, other.at]).paint({ line: fill, alpha: selected ? 0.7 : 0.3 });
        }
        return;
    }
    if (!pen.camera.plan && !at.far) {
        const foot = [position[0], position[1], room.bounds.low[2]];
        pen.shape(position, foot).paint({ line: fill, alpha: 0.45 });
        pen.circle(pen.camera.project(foot), 2.5).paint({ fill, alpha: 0.6 });
    }
    const goal = locate(pen.camera, scene.numbers(POSITION, thing.id, Infinity));
    if (selected && gap(goal, at) > 2 * RADIUS) {
        pen.trace([at, goal]).circle(goal, 4).paint({ line: fill, dash: [3, 4], alpha: 0.7 });
    }
}

/** @type {(pen: Pen, marker: Marker, colour: string) => void} */
function drawWave(pen, { position, at, wave, selected }, colour) {
    if (!wave) return;
    const { direction, pixel, tip } = wave;
    const aside = [-direction[1], direction[0], 0];
    for (const front of at.far ? [] : [0, 1, 2]) {
        const middle = add(position, direction, 10 * front * pixel);
        pen.shape(add(middle, aside, 34 * pixel), add(middle, aside, -34 * pixel));
        pen.paint({ line: colour, width: 2, alpha: 0.9 / (1 + 1.5 * front) });
    }
    pen.trace([at, tip]).paint({ line: colour, width: 1.5 });
    arrowhead(pen, at, tip, gap(at, tip) + 3).paint({ fill: colour });
    if (selected && !at.far) pen.circle(tip, 11).paint({ line: colour, alpha: 0.5 });
}

/** @type {(pen: Pen, desk: Desk, marker: Marker) => void} */
function drawMarker(pen, { scene }, marker) {
    const { thing, at, selected } = marker;
    const { fill, ink } = scene.colours(thing);
    const muted = thing.kind === "source" && scene.number("/source/mute", thing.id) === 1;
    /** @param {number} radius */
    const body = (radius) => (thing.kind === "source" ? pen.circle(at, radius)
        : pen.trace([[1, 0], [0, 1], [-1, 0], [0, -1]].map(([x, y]) =>
            ({ x: at.x + 1.25 * radius * x, y: at.y + 1.25 * radius * y }))));
    drawWave(pen, marker, fill);
    if (at.far) {
        const middle = { x: pen.camera.width / 2, y: pen.camera.height / 2 };
        arrowhead(pen, middle, at, gap(middle, at) + RADIUS + 11).paint({ fill });
    }
    if (selected) body(RADIUS + 5).paint({ line: "#ffffff", width: 1.5 });
    if (muted) body(RADIUS).paint({ fill: BACKGROUND, line: fill, width: 1.5, dash: [3, 3] });
    else body(RADIUS).paint({ fill, line: ink === "#ffffff" ? "#8b96a8" : BACKGROUND });
    pen.write(String(thing.id), { x: at.x, y: at.y + 0.5 }, muted ? "#8b96a8" : ink);
}

/** @type {(desk: Desk, marker: Marker) => string} */
function labelOf({ scene, room }, { thing, position, at, selected }) {
    const name = thing.kind === "group" ? scene.name(thing)
        : String(scene.values("/source/name", thing.id)[0]);
    const letters = [...name];
    const parts = [letters.length > LONGEST_NAME
        ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : name];
    if (at.far) parts.push(`${Math.hypot(...subtract(position, room.centre)).toFixed(0)} m`);
    else if (selected) parts.push(`z ${position[2].toFixed(2)}`);
    return parts.filter(Boolean).join(" · ");
}

/**
 * Below each marker, or else above. In a crowd, names that would cover others are left out.
 * @type {(pen: Pen, desk: Desk, markers: Marker[]) => void}
 */
function drawLabels(pen, desk, markers) {
    const { context, camera } = pen;
    const taken = markers.map(({ at }) => ({ x: at.x, y: at.y, half: RADIUS }));
    context.font = `13px ${FONT}`;
    for (const marker of [...markers].reverse()) {
        const text = labelOf(desk, marker);
        if (!text) continue;
        const half = context.measureText(text).width / 2 + 4;
        const x = clamp(marker.at.x, half + 4, camera.width - half - 4);
        const side = marker.wave && marker.wave.tip.y > marker.at.y ? -1 : 1;
        const places = [side, -side].map((way) => ({ x, y: marker.at.y + way * 28, half }));
        const place = places.find(({ y }) => taken.every((other) =>
            Math.abs(other.x - x) > other.half + half || Math.abs(other.y - y) > LINE + 2))
            || (marker.selected && places[0]);
        if (!place) continue;
        taken.push(place);
        context.rect(x - half, place.y - LINE / 2 - 1, 2 * half, LINE + 1);
        pen.paint({ fill: BACKGROUND, alpha: 0.7 });
        pen.write(text, place, marker.selected ? "#ffffff" : "#c5cdd9");
    }
}

/** @type {(pen: Pen, desk: Desk, markers: Marker[]) => void} */
export function drawSources(pen, desk, markers) {
    for (const marker of markers) {
        const { selected, thing: { kind, id } } = marker;
        if (selected && kind === "source" && desk.scene.number("/source/distance", id)) {
            drawWall(pen, desk, marker);
        }
        drawTies(pen, desk, marker, markers);
    }
    pen.context.font = `bold 11px ${FONT}`;
    for (const marker of markers) drawMarker(pen, desk, marker);
    drawLabels(pen, desk, markers);
}
