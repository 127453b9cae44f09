// The connection to the controller: requests, their replies, and coming back after a loss.
import { decode, encode } from "./osc.js";

/** @typedef {import("./osc.js").Message} Message */
/** @typedef {{ok: boolean, text: string}} Reply */
/**
 * @typedef {object} Listener
 * @property {(rows: import("./commands.js").Row[]) => void} opened
 * @property {(reason: string) => void} closed
 * @property {(message: Message) => void} heard
 * @property {(text: string) => void} refused A message that nobody waits for has failed.
 */

const TICK_MS = 500;
// Counted in ticks, not by the clock: a page that was asleep has not been kept waiting.
const MOST_SILENT_TICKS = 6;
const NO_ANSWER = "The controller does not answer.";
const OFFLINE = { ok: false, text: "There is no connection to the controller." };

export class Link {
    /** @param {Listener} listener */
    constructor(listener) {
        this.listener = listener;
        this.online = false;
        this.silentTicks = 0;
        /** @type {WebSocket | null} */
        this.socket = null;
        /** @type {AbortController | null} Set from the start of an attempt until its loss. */
        this.attempt = null;
        /** @type {Map<string, ((reply: Reply) => void)[]>} */
        this.waiting = new Map();
    }

    start() {
        this.connect();
        setInterval(() => {
            if (!this.attempt) this.connect();
            else if (++this.silentTicks > MOST_SILENT_TICKS) this.drop(NO_ANSWER);
        }, TICK_MS);
    }

    /** Asks over HTTP first, since a WebSocket does not tell why it was refused. */
    async connect() {
        const attempt = new AbortController();
        this.attempt = attempt;
        this.silentTicks = 0;
        try {
            const response = await fetch("commands.json", {
                cache: "no-store", signal: attempt.signal,
            });
            if (response.ok) this.open(await response.json());
            else this.drop("The controller refuses this page. Open its address with the token.");
        } catch (error) {
            if (this.attempt === attempt) this.drop(NO_ANSWER);
        }
    }

    /** @param {import("./commands.js").Row[]} rows */
    open(rows) {
        const socket = new WebSocket(new URL("socket", location.href).href.replace(/^http/, "ws"));
        this.socket = socket;
        socket.binaryType = "arraybuffer";
        socket.onclose = () => this.drop(NO_ANSWER);
        socket.onmessage = ({ data }) => {
            this.silentTicks = 0;
            if (!this.online) {
                this.online = true;
                this.listener.opened(rows);
            }
            for (const message of decode(new Uint8Array(data))) this.receive(message);
        };
    }

    /** @param {string} reason */
    drop(reason) {
        if (this.attempt) this.attempt.abort();
        if (this.socket) {
            this.socket.onclose = this.socket.onmessage = null;
            this.socket.close();
        }
        this.socket = this.attempt = null;
        this.online = false;
        for (const queue of this.waiting.values()) queue.forEach((resolve) => resolve(OFFLINE));
        this.waiting.clear();
        this.listener.closed(reason);
    }

    /** @param {Message} message */
    receive(message) {
        message[0] = message[0].replace(/^\/WONDER/, "");
        if (message[0] !== "/reply") {
            this.listener.heard(message);
            return;
        }
        const [, address, status, text] = message;
        const resolve = (this.waiting.get(String(address)) || []).shift();
        if (resolve) resolve({ ok: status === 0, text: String(text) });
        else if (status !== 0) this.listener.refused(String(text));
    }

    /**
     * Several messages go as one bundle. Nothing is kept for later: it would come as a surprise.
     * @param {...Message} messages
     */
    send(...messages) {
        if (this.online && this.socket) this.socket.send(encode(messages));
    }

    /**
     * @param {Message} message
     * @returns {Promise<Reply>} After all that answers the request has been heard.
     */
    ask(...message) {
        if (!this.online) return Promise.resolve(OFFLINE);
        this.send(message);
        return new Promise((resolve) => {
            this.waiting.set(message[0], [...this.waiting.get(message[0]) || [], resolve]);
        });
    }
}
