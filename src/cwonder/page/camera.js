// From the room to the canvas and back. The plan is a view from above without perspective.
import { add, between, clamp, dot, subtract } from "./vector.js";

/** @typedef {import("./vector.js").Vector} Vector */
/** @typedef {import("./vector.js").Pixel} Pixel */

const FOCAL_LENGTH = 1.7; // in units of the canvas's longer side
// Distances from the eye, as shares of the target's.
const NEAREST = 0.1;
const FARTHEST_DRAG = 4;

export class Camera {
    /** @param {boolean} plan */
    constructor(plan) {
        this.plan = plan;
        this.width = this.height = 1;
        this.target = [0, 0, 0];
        /** Metres that the room takes across and up the canvas. */
        this.extent = [1, 1];
        this.zoom = 1;
        this.yaw = this.pitch = 0;
        this.right = this.up = this.forward = [0, 0, 0];
        this.turn(0, 0);
    }

    /** Pixels per metre at the target. */
    get scale() {
        return this.zoom * Math.min(this.width / this.extent[0], this.height / this.extent[1]);
    }

    /** By how much of its size a thing's distance grows with each metre of depth. */
    get convergence() {
        return this.plan ? 0 : this.scale / (FOCAL_LENGTH * Math.max(this.width, this.height));
    }

    /** @param {import("./room.js").Room["bounds"]} bounds Shown with space around for sources. */
    fit({ low, high, middle, radius }) {
        const size = subtract(high, low);
        this.target = middle;
        this.extent = this.plan
            ? [size[0] + 1.2 * radius, size[1] + 1.3 * radius] : [2.8 * radius, 2.3 * radius];
        this.zoom = 1;
        this.yaw = 0.45;
        this.pitch = 0.55;
        this.turn(0, 0);
    }

    /**
     * @param {number} yaw In radians, added to the present one.
     * @param {number} pitch
     */
    turn(yaw, pitch) {
        this.yaw = this.plan ? 0 : this.yaw + yaw;
        this.pitch = this.plan ? Math.PI / 2 : clamp(this.pitch + pitch, 0.05, Math.PI / 2);
        const [x, y] = [-Math.sin(this.yaw), Math.cos(this.yaw)];
        const [level, steep] = [Math.cos(this.pitch), Math.sin(this.pitch)];
        this.right = [y, -x, 0];
        this.up = [x * steep, y * steep, level];
        this.forward = [x * level, y * level, -steep];
    }

    /**
     * Shifts the picture by so many pixels.
     * @param {number} x
     * @param {number} y
     */
    pan(x, y) {
        this.target = add(add(this.target, this.right, -x / this.scale), this.up, y / this.scale);
    }

    /**
     * @param {number} factor
     * @param {Pixel} fixed Stays where it is.
     */
    magnify(factor, fixed = { x: this.width / 2, y: this.height / 2 }) {
        const [x, y] = [fixed.x - this.width / 2, fixed.y - this.height / 2];
        this.pan(-x, -y);
        this.zoom = clamp(this.zoom * factor, 0.005, 40);
        this.pan(x, y);
    }

    /**
     * Called for every loudspeaker in every frame.
     * @param {Vector} point
     * @returns {Pixel & {distance: number, ahead: boolean}} The target's distance is 1.
     */
    project(point) {
        const { target } = this;
        const way = [point[0] - target[0], point[1] - target[1], point[2] - target[2]];
        const distance = 1 + dot(way, this.forward) * this.convergence;
        const scale = this.scale / Math.max(distance, NEAREST);
        return {
            x: this.width / 2 + scale * dot(way, this.right),
            y: this.height / 2 - scale * dot(way, this.up),
            distance,
            ahead: distance >= NEAREST,
        };
    }

    /**
     * The part of a polygon, or of a line, that lies before the eye.
     * @param {Vector[]} corners
     * @returns {Pixel[]}
     */
    projectShape(corners) {
        const seen = corners.map((corner) => this.project(corner));
        return seen.flatMap((here, i) => {
            const next = (i + 1) % seen.length;
            const kept = here.ahead ? [here] : [];
            if (here.ahead === seen[next].ahead) return kept;
            const share = (NEAREST - here.distance) / (seen[next].distance - here.distance);
            return [...kept, this.project(between(corners[i], corners[next], share))];
        });
    }

    /**
     * The point at a height that is seen at a pixel; none near or beyond the horizon.
     * @param {Pixel} pixel
     * @param {number} z
     */
    unproject({ x, y }, z) {
        const across = add([0, 0, 0], this.right, (x - this.width / 2) / this.scale);
        const offset = add(across, this.up, (this.height / 2 - y) / this.scale);
        const ray = add(this.forward, offset, this.convergence);
        const depth = (z - this.target[2] - offset[2]) / ray[2];
        const distance = 1 + depth * this.convergence;
        if (!(distance >= NEAREST && distance <= FARTHEST_DRAG)) return null;
        return [...add(add(this.target, offset), ray, depth).slice(0, 2), z];
    }
}
