/** @typedef {number[]} Vector x, y and z in metres. */
/** @typedef {{x: number, y: number}} Pixel */

/** @type {(a: Vector, b: Vector, factor?: number) => Vector} a + factor × b */
export const add = (a, b, factor = 1) => a.map((value, i) => value + factor * b[i]);

/** @type {(a: Vector, b: Vector) => Vector} */
export const subtract = (a, b) => add(a, b, -1);

/** @type {(a: Vector, b: Vector, share: number) => Vector} */
export const between = (a, b, share) => a.map((value, i) => value + share * (b[i] - value));

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = ([ax, ay, az], [bx, by, bz]) =>
    [ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx];

/** @type {(a: Vector) => Vector} */
export const unit = (a) => a.map((value) => value / (Math.hypot(...a) || 1));

/** @type {(degrees: number) => Vector} Level; along +x at 0 and +y at 90. */
export const heading = (degrees) =>
    [Math.cos(degrees * Math.PI / 180), Math.sin(degrees * Math.PI / 180), 0];

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(a: Pixel, b: Pixel) => number} */
export const gap = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
