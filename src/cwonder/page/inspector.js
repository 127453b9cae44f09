// The settings of the selected source or group.
import { button, byId, make, setText } from "./dom.js";
import { joinGroup, move, remove } from "./edits.js";
import { holding, menu, numberField, segments, shownIf, textField } from "./fields.js";
import { gainFader } from "./gain.js";
import { colourField, row, section, setting, triple } from "./rows.js";
import { POSITION } from "./scene.js";
import { slider } from "./slider.js";

/** @typedef {import("./desk.js").Desk} Desk */
/** @typedef {import("./dom.js").Widget} Widget */
/** @typedef {import("./scene.js").Thing} Thing */
/** @typedef {[string, string, string?]} Entry An address, a label and a unit. */

/** @type {Entry} */
const SPREAD = ["/source/spread", "Spread", "°"];
/** @type {Entry} */
const COMPENSATE = ["/panning/compensate", "Compensate"];

/** @type {Record<string, {title: string, own: Entry[], shared: Entry[]}>} */
export const METHODS = {
    wfs: {
        title: "WFS",
        own: [],
        shared: [["/wfs/law", "Law"], ["/wfs/prefilter", "Pre-filter"]],
    },
    dbap: {
        title: "DBAP",
        own: [["/source/blur", "Blur"], ["/source/weights", "Weights"]],
        shared: [
            ["/dbap/rolloff", "Roll-off", "dB"], ["/dbap/hull", "Hull"],
            ["/dbap/dimensions", "Dimensions"], ["/dbap/align", "Align"],
            ["/dbap/listener", "Listener"],
        ],
    },
    vbap: {
        title: "VBAP",
        own: [SPREAD],
        shared: [["/vbap/norm", "Norm"], ["/vbap/vbip", "VBIP"], COMPENSATE],
    },
    ambisonics: {
        title: "Ambisonics",
        own: [SPREAD],
        shared: [
            ["/ambisonics/order", "Order"], ["/ambisonics/dimensions", "Dimensions"],
            ["/ambisonics/decoder", "Decoder"], ["/ambisonics/weights", "Weights"],
            ["/ambisonics/dominance", "Dominance", "dB"], COMPENSATE,
        ],
    },
};

/** @type {Entry[]} */
const DISTANCE = [
    ["/source/damping", "Damping", "/m"], ["/source/air", "Air", "Hz"],
    ["/source/air/follow", "Air by distance"], ["/source/speedOfSound", "Speed of sound", "m/s"],
];
/** @type {Entry[]} */
const WALL = [
    ["/source/wall/mix", "Mix"], ["/source/wall/reflection", "Reflection"],
    ["/source/wall/lowpass", "Low-pass", "Hz"],
];
const SOURCE_TOP_DB = 12;

/** @type {(desk: Desk, thing: Thing) => Widget} */
function positionRow(desk, thing) {
    const { help, values } = desk.scene.command(POSITION);
    return row("Position", help, "", triple("Position", values,
        () => desk.scene.position(thing), (to) => move(desk, thing, to)));
}

/** @type {(desk: Desk, id: number) => Widget} */
function groupRow(desk, id) {
    const { scene } = desk;
    const get = () => scene.number("/source/groupID", id);
    /** @returns {[number, string][]} */
    const options = () => {
        const groups = [...new Set([0, ...scene.active.group, get()])].sort((a, b) => a - b);
        let free = 1;
        while (groups.includes(free)) free++;
        return [...groups, free].map((group) =>
            [group, group === 0 ? "None" : group === free ? "New group" : `Group ${group}`]);
    };
    return row("Group", scene.command("/source/groupID").help, "",
        menu("Group", options, get, (group) => joinGroup(desk, id, Number(group))));
}

/** @type {(desk: Desk, id: number) => Widget[]} */
function typeRows(desk, id) {
    const { scene } = desk;
    const type = () => scene.number("/source/type", id);
    const angle = () => (scene.number("/source/angle", id) % 360 + 360) % 360;
    /** @param {import("./osc.js").Value} degrees */
    const turn = (degrees) => desk.set(["/source/angle", id, [degrees]]);
    const { help, values: [degrees] } = scene.command("/source/angle");
    return [
        row("Type", scene.command("/source/type").help, "", segments("Type",
            [[1, "Point"], [0, "Plane wave"]], type, (to) => desk.set(["/source/type", id, [to]]))),
        shownIf(() => type() === 0, row("Angle", help, "°",
            slider({ label: "Angle", min: 0, max: 359.5, step: 5, get: angle, set: turn }),
            numberField("Angle", degrees, angle, turn))),
    ];
}

/** @type {(desk: Desk, id: number) => Widget} */
function methodSection(desk, id) {
    const { help, values: [{ words = [] }] } = desk.scene.command("/source/method");
    const get = () => desk.scene.values("/source/method", id)[0];
    const choice = segments("Method",
        words.map((word) => [word, METHODS[word] ? METHODS[word].title : word]),
        get, (word) => desk.set(["/source/method", id, [word]]));
    choice.element.title = help;
    const details = Object.entries(METHODS).map(([word, { title, own, shared }]) => {
        const heading = make("h4", {}, `Whole scene: all ${title} sources`);
        return shownIf(() => get() === word, holding(make("div"),
            ...own.map((entry) => setting(desk, id, ...entry)),
            holding(make("div", { class: "shared" }, heading),
                ...shared.map((entry) => setting(desk, 0, ...entry)))));
    });
    return section("Method", choice, ...details);
}

/** @type {(desk: Desk, id: number) => Widget[]} */
function distanceSections(desk, id) {
    const on = () => desk.scene.number("/source/distance", id) === 1;
    const { help, values } = desk.scene.command("/source/wall");
    const wall = () => desk.scene.numbers("/source/wall", id);
    /** @type {(label: string, at: number) => Widget} */
    const part = (label, at) => row(label, help, "", triple(label, values.slice(at, at + 3),
        () => wall().slice(at, at + 3),
        (to) => desk.set(["/source/wall", id, wall().map((old, i) =>
            (i >= at && i < at + 3 ? to[i - at] : old))])));
    return [
        section("Distance", setting(desk, id, "/source/distance", "Simulate"),
            ...DISTANCE.map((entry) => shownIf(on, setting(desk, id, ...entry)))),
        shownIf(on, section("Wall", part("Point", 0), part("Normal", 3),
            ...WALL.map((entry) => setting(desk, id, ...entry)))),
    ];
}

/** @type {(desk: Desk, thing: Thing) => Widget[]} */
function sourceSections(desk, thing) {
    const { id } = thing;
    const name = textField("Name", () => String(desk.scene.values("/source/name", id)[0]),
        (text) => desk.set(["/source/name", id, [text]]), { placeholder: "Name" });
    const fader = { label: "Gain", address: "/source/gain", id, top: SOURCE_TOP_DB };
    return [
        section(`Source ${id}`,
            holding(make("div", { class: "title" }), colourField(desk, thing), name),
            row("Gain", desk.scene.command(fader.address).help, "dB", ...gainFader(desk, fader)),
            setting(desk, id, "/source/mute", "Mute"),
            positionRow(desk, thing),
            ...typeRows(desk, id),
            setting(desk, id, "/source/dopplerEffect", "Doppler"),
            groupRow(desk, id)),
        methodSection(desk, id),
        ...distanceSections(desk, id),
    ];
}

/** @type {(desk: Desk, thing: Thing) => Widget[]} */
function groupSections(desk, thing) {
    const { scene } = desk;
    const element = make("p");
    const names = () => scene.members(thing.id).map((id) => scene.name({ kind: "source", id }));
    const members = { element, update: () => setText(element, names().join(", ") || "No members") };
    return [section(scene.name(thing),
        holding(make("div", { class: "title" }), colourField(desk, thing), members),
        positionRow(desk, thing))];
}

/** @type {(desk: Desk, thing: Thing) => Widget} */
function build(desk, thing) {
    const sections = (thing.kind === "source" ? sourceSections : groupSections)(desk, thing);
    const panel = holding(make("div"), ...sections);
    const text = thing.kind === "source" ? "Remove source" : "Dissolve group";
    panel.element.append(make("section", {}, button(text, () => remove(desk, thing))));
    return panel;
}

/**
 * Controls are built for one thing, so an edit that is under way never lands on another.
 * @param {Desk} desk
 */
export function inspectorPanel(desk) {
    const parent = byId("settings");
    /** @type {{thing: Thing, panel: Widget} | null} */
    let shown = null;
    return () => {
        const thing = desk.selection;
        if (shown && !(thing && desk.isSelected(shown.thing))) {
            const focused = shown.panel.element.querySelector("input:focus");
            if (focused instanceof HTMLElement) focused.blur();
            shown.panel.element.remove();
            shown = null;
        }
        if (thing && !shown) {
            shown = { thing, panel: build(desk, thing) };
            parent.append(shown.panel.element);
        }
        byId("guide").toggleAttribute("hidden", shown !== null);
        if (shown) shown.panel.update();
    };
}
