// The page's copy of the controller's scene, kept from the extended visual stream.
import { between, dot } from "./vector.js";

/** @typedef {import("./osc.js").Message} Message */
/** @typedef {import("./osc.js").Value} Value */
/** @typedef {{from: number[], to: Value[], start: number, end: number}} Track Times in ms. */
/** @typedef {{kind: "source" | "group", id: number}} Thing */

export const POSITION = "/source/position3D";
const PROPERTY = /^\/(source|group|master|wfs|dbap|vbap|ambisonics|panning|listener)\//;

/**
 * Angles and walls turn by the shorter way, as they do in the renderers.
 * @param {string} address
 * @param {number[]} from
 * @param {number[]} to
 */
function startOfGlide(address, from, to) {
    if (address === "/source/angle") return [from[0] + 360 * Math.round((to[0] - from[0]) / 360)];
    if (address !== "/source/wall") return from;
    const [normal, goal] = [from.slice(3), to.slice(3)];
    const factor = Math.hypot(...goal) / Math.hypot(...normal) * (dot(normal, goal) < 0 ? -1 : 1);
    return [...from.slice(0, 3), ...normal.map((value) => value * factor)];
}

export class Scene {
    constructor() {
        /** @type {import("./commands.js").Commands} */
        this.commands = new Map();
        /** @type {Map<string, Track>} By address and id. */
        this.tracks = new Map();
        /** @type {Map<string, {values: Value[], serial: number}>} Sent, and not yet echoed. */
        this.assumed = new Map();
        this.serial = 0;
        this.capacity = 0;
        /** @type {Record<Thing["kind"], Set<number>>} */
        this.active = { source: new Set(), group: new Set() };
        /** @type {Map<number, string>} */
        this.snapshots = new Map();
        this.recalled = 0;
        this.project = { name: "", unsaved: false };
        this.glidesEnd = 0;
    }

    /** @param {number} capacity How many sources there can be. */
    forget(capacity) {
        const { tracks, assumed, active, snapshots } = this;
        for (const known of [tracks, assumed, active.source, active.group, snapshots]) {
            known.clear();
        }
        this.capacity = capacity;
        this.recalled = this.glidesEnd = 0;
    }

    /**
     * @param {Message} message
     * @returns {boolean} Whether it was about the scene.
     */
    hear([address, ...args]) {
        const [, kind, verb] = address.split("/");
        if (address === "/global/maxNoSources") {
            this.forget(Number(args[0]));
        } else if (address === "/project/state") {
            this.project = { name: String(args[0]), unsaved: Boolean(args[1]) };
        } else if (kind === "snapshot") {
            this.hearSnapshot(verb, Number(args[0]), args[1]);
        } else if ((kind === "source" || kind === "group") && verb.endsWith("activate")) {
            this.active[kind][verb === "activate" ? "add" : "delete"](Number(args[0]));
        } else if (PROPERTY.test(address)) {
            this.hearProperty(address, args);
        } else {
            return false;
        }
        return true;
    }

    /**
     * @param {string} verb
     * @param {number} id
     * @param {Value} detail
     */
    hearSnapshot(verb, id, detail = "") {
        if (verb === "take" || verb === "rename") this.snapshots.set(id, String(detail));
        if (verb === "copy") this.snapshots.set(Number(detail), this.snapshots.get(id) || "");
        if (verb === "delete") this.snapshots.delete(id);
        if (verb === "take" || verb === "recall") this.recalled = id;
    }

    /**
     * @param {string} address
     * @param {Value[]} args
     */
    hearProperty(address, args) {
        const command = this.commands.get(address);
        if (!command) return;
        const key = `${address} ${command.owned ? args.shift() : 0}`;
        const seconds = command.glides ? Number(args.splice(command.values.length)[0] || 0) : 0;
        const start = performance.now();
        const before = this.tracks.get(key);
        const glides = before && seconds > 0;
        const from = glides ? startOfGlide(address, before.to.map(Number), args.map(Number)) : [];
        const end = glides ? start + 1000 * seconds : start;
        this.tracks.set(key, { from, to: args, start, end });
        this.glidesEnd = Math.max(this.glidesEnd, end);
    }

    /**
     * Shows a value before its echo, so that older echoes do not pull a control back.
     * @param {string} address
     * @param {number} id
     * @param {Value[]} values
     */
    assume(address, id, values) {
        this.assumed.set(`${address} ${id}`, { values, serial: ++this.serial });
    }

    /**
     * Goes back to the controller's word for all that was assumed up to a serial number.
     * @param {number} upTo
     * @returns {boolean} Whether there was any.
     */
    settle(upTo) {
        const count = this.assumed.size;
        for (const [key, { serial }] of this.assumed) if (serial <= upTo) this.assumed.delete(key);
        return this.assumed.size < count;
    }

    /**
     * A property's values now, or at a time; the scene's own have the id 0.
     * @param {string} address
     * @returns {Value[]}
     */
    values(address, id = 0, time = performance.now()) {
        const key = `${address} ${id}`;
        const assumed = this.assumed.get(key);
        if (assumed) return assumed.values;
        const track = this.tracks.get(key);
        if (!track) {
            return this.command(address).values.filter(({ kind }) => kind !== "list")
                .map(({ kind, initial }) => (kind === "text" ? "" : initial));
        }
        const { from, to, start, end } = track;
        return time >= end ? to : between(from, to.map(Number), (time - start) / (end - start));
    }

    /** @param {string} address */
    numbers(address, id = 0, time = performance.now()) {
        return this.values(address, id, time).map(Number);
    }

    /** @param {string} address */
    number(address, id = 0) {
        return Number(this.values(address, id)[0]);
    }

    /**
     * @param {string} address
     * @returns {import("./commands.js").Command}
     */
    command(address) {
        return this.commands.get(address) || { help: "", owned: false, values: [], glides: false };
    }

    /**
     * @param {Thing["kind"]} kind
     * @returns {Thing[]} The active ones, by id.
     */
    things(kind) {
        return [...this.active[kind]].sort((a, b) => a - b).map((id) => ({ kind, id }));
    }

    /** @param {Thing} thing */
    has({ kind, id }) {
        return this.active[kind].has(id);
    }

    /** @param {number} group */
    members(group) {
        return [...this.active.source].filter((id) => this.number("/source/groupID", id) === group);
    }

    /**
     * A group has no height of its own, and is shown at its members' mean.
     * @param {Thing} thing
     */
    position({ kind, id }) {
        if (kind === "source") return this.numbers(POSITION, id);
        const heights = this.members(id).map((member) => this.numbers(POSITION, member)[2]);
        const mean = heights.reduce((sum, z) => sum + z / heights.length, 0);
        return [...this.numbers("/group/position", id), mean];
    }

    /** @param {Thing} thing */
    name({ kind, id }) {
        if (kind === "group") return `Group ${id}`;
        return String(this.values("/source/name", id)[0]) || `Source ${id}`;
    }

    /**
     * @param {Thing} thing
     * @returns {{fill: string, ink: string}} Its colour, and one that can be read on it.
     */
    colours({ kind, id }) {
        const rgb = this.numbers(`/${kind}/color`, id);
        const fill = `#${rgb.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
        return { fill, ink: dot(rgb, [0.3, 0.59, 0.11]) > 120 ? "#0b0e12" : "#ffffff" };
    }
}
