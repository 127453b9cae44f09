// What all parts of the page share: the connection, what is known, and the selection.
import { readCommands } from "./commands.js";
import { Link } from "./link.js";
import { notify } from "./notices.js";
import { Room } from "./room.js";
import { Scene } from "./scene.js";

/** @typedef {import("./osc.js").Message} Message */
/** @typedef {import("./osc.js").Value} Value */
/** @typedef {import("./scene.js").Thing} Thing */
/** @typedef {[string, number, Value[]]} Setting An address, an id, and the values. */

const STATUS_MS = 500;
const LEVELS_MS = 100;

/** Fires "health" when the connection or the status changes, and "room" after a survey. */
export class Desk extends EventTarget {
    constructor() {
        super();
        this.scene = new Scene();
        this.room = new Room();
        /** @type {Thing | null} Kept while the scene is sent anew. */
        this.chosen = null;
        /** Grows whenever something other than a level must be shown anew. */
        this.revision = 0;
        /** Why the page is offline; empty at the first attempt. */
        this.outage = "";
        /** @type {string[]} */
        this.projects = [];
        /** @type {Set<string>} Polls that are outstanding. */
        this.polls = new Set();
        this.link = new Link({
            opened: (rows) => {
                this.scene.commands = readCommands(rows);
                this.pollRoom();
                this.pollStatus();
            },
            closed: (reason) => {
                this.outage = reason;
                this.room.peaks = [];
                this.room.status = null;
                this.scene.settle(Infinity);
                this.announce("health");
            },
            heard: (message) => {
                if (message[0] === "/project/entry") this.projects.push(String(message[1]));
                else if (this.scene.hear(message)) this.revision++;
                else this.room.hear(message);
            },
            refused: (text) => notify(text),
        });
    }

    start() {
        this.link.start();
        setInterval(() => this.pollStatus(), STATUS_MS);
        setInterval(() => document.hidden || this.pollLevels(), LEVELS_MS);
    }

    /** @param {"health" | "room"} event */
    announce(event) {
        this.revision++;
        this.dispatchEvent(new Event(event));
    }

    /**
     * Replies come in order, so each also shows that all sent before it has been echoed.
     * @param {string} address
     * @returns {Promise<boolean>} Whether a new answer has come.
     */
    async poll(address) {
        if (this.polls.has(address)) return false;
        this.polls.add(address);
        const { serial } = this.scene;
        const { ok } = await this.link.ask(address);
        this.polls.delete(address);
        if (this.scene.settle(serial)) this.revision++;
        return ok;
    }

    async pollRoom() {
        if (!await this.poll("/query/room")) return;
        this.room.survey();
        this.announce("room");
    }

    async pollStatus() {
        if (!await this.poll("/status")) return;
        this.room.status = this.room.draft;
        this.announce("health");
    }

    async pollLevels() {
        const answered = await this.poll("/query/levels");
        if (answered && this.room.peaks.length !== this.room.speakers.length) this.pollRoom();
    }

    get selection() {
        return this.chosen && this.scene.has(this.chosen) ? this.chosen : null;
    }

    /** @param {Thing | null} thing */
    select(thing) {
        this.chosen = thing;
        this.revision++;
    }

    /** @param {Thing} thing */
    isSelected({ kind, id }) {
        return this.chosen !== null && this.chosen.kind === kind && this.chosen.id === id;
    }

    /**
     * Changes properties together, and shows them at once.
     * @param {...Setting} settings
     */
    set(...settings) {
        if (!this.link.online) return;
        this.link.send(...settings.map(([address, id, values]) => {
            this.scene.assume(address, id, values);
            return this.message(address, id, values);
        }));
        this.revision++;
    }

    /**
     * @param {Setting} setting
     * @returns {Message}
     */
    message(...[address, id, values]) {
        return this.scene.command(address).owned ? [address, id, ...values] : [address, ...values];
    }

    /**
     * Makes a request, and tells the user if it fails.
     * @param {string} failure Such as "Not saved".
     * @param {Message} message
     */
    async request(failure, ...message) {
        const reply = await this.link.ask(...message);
        if (!reply.ok) notify(`${failure}: ${reply.text}`);
        return reply;
    }
}
