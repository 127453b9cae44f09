// Drawing in the room's coordinates.

/** @typedef {import("./vector.js").Vector} Vector */
/** @typedef {import("./vector.js").Pixel} Pixel */

export const BACKGROUND = "#0c0f14";
export const FONT = "system-ui, sans-serif";

export class Pen {
    /**
     * @param {CanvasRenderingContext2D} context
     * @param {import("./camera.js").Camera} camera
     */
    constructor(context, camera) {
        this.context = context;
        this.camera = camera;
        context.beginPath();
    }

    /**
     * Adds a line, or a closed polygon, to the path.
     * @param {...Vector} corners
     */
    shape(...corners) {
        const pixels = this.camera.projectShape(corners);
        return this.trace(corners.length > 2 ? pixels : pixels.slice(0, 2));
    }

    /** @param {Pixel[]} pixels */
    trace(pixels) {
        pixels.forEach(({ x, y }, i) => this.context[i ? "lineTo" : "moveTo"](x, y));
        if (pixels.length > 2) this.context.closePath();
        return this;
    }

    /**
     * @param {Pixel} centre
     * @param {number} radius
     */
    circle({ x, y }, radius) {
        this.context.moveTo(x + radius, y);
        this.context.arc(x, y, radius, 0, 2 * Math.PI);
        return this;
    }

    /**
     * Paints the path, and starts a new one.
     * @param {{fill?: string, line?: string, width?: number, dash?: number[], alpha?: number}} how
     */
    paint({ fill, line, width = 1, dash = [], alpha = 1 }) {
        const { context } = this;
        context.globalAlpha = alpha;
        if (fill) {
            context.fillStyle = fill;
            context.fill();
        }
        if (line) {
            context.strokeStyle = line;
            context.lineWidth = width;
            context.setLineDash(dash);
            context.stroke();
        }
        context.globalAlpha = 1;
        context.beginPath();
    }

    /**
     * @param {string} text
     * @param {Pixel} centre
     * @param {string} colour
     */
    write(text, { x, y }, colour) {
        this.context.fillStyle = colour;
        this.context.fillText(text, x, y);
    }
}
