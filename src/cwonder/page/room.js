// The installation: its outline, its loudspeakers with their levels, and its renderers.
import { between, clamp, subtract } from "./vector.js";

/** @typedef {import("./vector.js").Vector} Vector */
/** @typedef {import("./osc.js").Value} Value */
/** @typedef {{position: Vector, role: string}} Speaker */
/**
 * @typedef {object} Renderer
 * @property {string} name
 * @property {string} host
 * @property {string} state
 * @property {number} first Its first loudspeaker, from 1; 0 if that is not known.
 * @property {number} count
 * @property {number} load In percent.
 * @property {number} xruns
 */
/** @typedef {{renderers: Renderer[], unserved: number[][]}} Status */

export const METER_RANGE_DB = 60;
const FALL_DB_PER_SECOND = 60;

/** @param {Value[]} args */
function readRenderer(args) {
    const [name, host, , state] = args.map(String);
    const [first, count, load, xruns] = args.slice(4).map(Number);
    return { name, host, state, first, count, load, xruns };
}

/**
 * The box around some points and the floor below them, with a sphere around that.
 * @param {Vector[]} points
 */
function measure(points) {
    const all = points.length > 1 ? points : [[-3, -3, 0], [3, 3, 2]];
    const [low, high] = [Math.min, Math.max].map((pick) =>
        [0, 1, 2].map((axis) => pick(...all.map((point) => point[axis]))));
    low[2] = Math.min(low[2], 0);
    const radius = Math.max(Math.hypot(...subtract(high, low)) / 2, 1);
    return { low, high, middle: between(low, high, 0.5), radius };
}

export class Room {
    constructor() {
        this.name = "";
        /** @type {Vector[]} */
        this.outline = [];
        this.centre = [0, 0, 0];
        /** @type {Speaker[]} */
        this.speakers = [];
        this.bounds = measure([]);
        /** @type {number[]} Linear peaks, as last reported. */
        this.peaks = [];
        /** From 0 to 1 for each loudspeaker, as shown. */
        this.meters = new Float32Array(0);
        /** @type {Status | null} */
        this.status = null;
        /** @type {Status} Still being received. */
        this.draft = { renderers: [], unserved: [] };
    }

    /** @param {import("./osc.js").Message} message */
    hear([address, ...args]) {
        const numbers = args.map(Number);
        if (address === "/global/renderPolygon") {
            this.name = String(args[0]);
            this.outline = Array.from({ length: numbers[1] }, (_, i) =>
                numbers.slice(2 + 3 * i, 5 + 3 * i));
        } else if (address === "/answer/room") {
            this.centre = numbers.slice(0, 3);
            this.speakers = [];
        } else if (address === "/answer/speaker") {
            this.speakers.push({ position: numbers.slice(1, 4), role: String(args[4]) });
        } else if (address === "/answer/levels") {
            this.peaks = numbers;
        } else if (address === "/status/room") {
            this.draft = { renderers: [], unserved: [] };
        } else if (address === "/status/renderer") {
            this.draft.renderers.push(readRenderer(args));
        } else if (address === "/status/unserved") {
            this.draft.unserved.push(numbers);
        }
    }

    /** Once all loudspeakers have come. */
    survey() {
        this.bounds = measure([...this.outline, ...this.speakers.map(({ position }) => position)]);
        this.meters = new Float32Array(this.speakers.length);
    }

    /**
     * Meters rise at once and fall slowly.
     * @param {number} seconds Since the last call.
     * @returns {boolean} Whether any has moved.
     */
    moveMeters(seconds) {
        const fall = seconds * FALL_DB_PER_SECOND / METER_RANGE_DB;
        let moved = false;
        this.meters.forEach((before, i) => {
            const level = clamp(1 + 20 * Math.log10(this.peaks[i] || 0) / METER_RANGE_DB, 0, 1);
            this.meters[i] = Math.max(level, before - fall);
            if (this.meters[i] !== before) moved = true;
        });
        return moved;
    }

    /** @param {number} number Of a loudspeaker, from 1. */
    isUnserved(number) {
        const gaps = this.status ? this.status.unserved : [];
        return gaps.some(([from, to]) => from <= number && number <= to);
    }
}
