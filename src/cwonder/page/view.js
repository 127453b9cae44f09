// The canvas, with its two cameras and the controls that lie on it.
import { Camera } from "./camera.js";
import { byId, setText } from "./dom.js";
import { drawRoom, gridStep } from "./draw_room.js";
import { drawSources } from "./draw_sources.js";
import { move } from "./edits.js";
import { holding, segments, shownIf } from "./fields.js";
import { layOut } from "./markers.js";
import { BACKGROUND, Pen } from "./pen.js";
import { slider } from "./slider.js";

/** @typedef {import("./desk.js").Desk} Desk */

export const ZOOM_STEP = 1.3;

export class View {
    /** @param {Desk} desk */
    constructor(desk) {
        this.desk = desk;
        this.canvas = /** @type {HTMLCanvasElement} */ (byId("canvas"));
        this.context = /** @type {CanvasRenderingContext2D} */ (
            this.canvas.getContext("2d", { alpha: false }));
        this.cameras = [new Camera(true), new Camera(false)];
        this.camera = this.cameras[0];
        /** @type {import("./markers.js").Marker[]} As last drawn. */
        this.markers = [];
        let fitted = "";
        // Coming back to the same room keeps the view.
        desk.addEventListener("room", () => {
            const { bounds } = desk.room;
            if (JSON.stringify(bounds) !== fitted) this.cameras.forEach((each) => each.fit(bounds));
            fitted = JSON.stringify(bounds);
        });
        new ResizeObserver(() => this.resize()).observe(this.canvas);
    }

    resize() {
        const { width, height } = this.canvas.getBoundingClientRect();
        for (const camera of this.cameras) {
            camera.width = Math.max(width, 1);
            camera.height = Math.max(height, 1);
        }
        this.canvas.width = Math.round(width * devicePixelRatio);
        this.canvas.height = Math.round(height * devicePixelRatio);
        this.draw();
        this.desk.revision++;
    }

    /** @param {(camera: Camera) => void} change */
    adjust(change) {
        change(this.camera);
        this.desk.revision++;
    }

    fit() {
        this.adjust((camera) => camera.fit(this.desk.room.bounds));
    }

    draw() {
        const { context, camera, canvas, desk } = this;
        context.resetTransform();
        context.scale(canvas.width / camera.width, canvas.height / camera.height);
        context.fillStyle = BACKGROUND;
        context.fillRect(0, 0, camera.width, camera.height);
        context.textAlign = "center";
        context.textBaseline = "middle";
        if (!desk.scene.capacity) return;
        const pen = new Pen(context, camera);
        this.markers = layOut(desk, camera);
        drawRoom(pen, desk.room);
        drawSources(pen, desk, this.markers);
    }
}

/** @param {Desk} desk */
function heightSlider(desk) {
    const position = () => (desk.selection ? desk.scene.position(desk.selection) : [0, 0, 0]);
    const readout = byId("height-value");
    return shownIf(() => desk.selection !== null, holding(byId("height"), slider({
        label: "Height",
        vertical: true,
        step: 0.1,
        get min() { return Math.floor(desk.room.bounds.low[2]); },
        get max() { return Math.ceil(desk.room.bounds.high[2]) + 2; },
        get: () => position()[2],
        set(z) {
            if (desk.selection) move(desk, desk.selection, [...position().slice(0, 2), z]);
        },
    }), { element: readout, update: () => setText(readout, position()[2].toFixed(1)) }));
}

/** @param {View} view */
export function viewPanel(view) {
    const { desk } = view;
    const cameras = holding(byId("cameras"), segments("View", [[0, "Plan"], [1, "3D"]],
        () => view.cameras.indexOf(view.camera),
        (index) => view.adjust(() => { view.camera = view.cameras[Number(index)]; })));
    const height = heightSlider(desk);
    byId("zoom-in").onclick = () => view.adjust((camera) => camera.magnify(ZOOM_STEP));
    byId("zoom-out").onclick = () => view.adjust((camera) => camera.magnify(1 / ZOOM_STEP));
    byId("fit").onclick = () => view.fit();
    return () => {
        cameras.update();
        height.update();
        setText(byId("grid"), `Grid ${Number(gridStep(view.camera).toPrecision(1))} m`);
        setText(byId("speaker-count"), `${desk.room.speakers.length} loudspeakers`);
    };
}
