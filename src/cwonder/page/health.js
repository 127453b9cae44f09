// The connection, the renderers, and the alarm when something does not play.
import { closeDialog } from "./dialog.js";
import { byId, keyedRows, make, setAttribute, setText } from "./dom.js";

/** @typedef {import("./room.js").Renderer} Renderer */
/** @typedef {import("./room.js").Status} Status */

/** @type {Record<string, string>} */
const FAULTS = {
    lost: "is lost",
    "no-jack": "has no JACK server",
    "other-room": "has a different room",
};
const HIGH_LOAD = 80; // percent
const MOST_NAMED = 4;

/** @param {number[]} range */
const span = ([from, to]) => (from === to ? `${from}` : `${from}–${to}`);

/** @param {Status} status */
function faultsOf({ renderers, unserved }) {
    const broken = renderers.filter(({ state }) => FAULTS[state]);
    const faults = broken.slice(0, MOST_NAMED)
        .map(({ name, state }) => `Renderer ${name} ${FAULTS[state]}.`);
    if (broken.length > MOST_NAMED) faults.push(`${broken.length - MOST_NAMED} more have failed.`);
    if (!renderers.length) faults.push("No renderer is connected.");
    if (unserved.length) faults.push(`Nobody plays loudspeakers ${unserved.map(span).join(", ")}.`);
    return faults;
}

/**
 * @param {() => Renderer} get
 * @returns {import("./dom.js").Widget}
 */
function rendererRow(get) {
    const [name, figure, detail] = [make("span", { class: "name" }), make("span"), make("small")];
    const element = make("div", { class: "renderer" }, name, figure, detail);
    const update = () => {
        const { name: text, host, state, first, count, load, xruns } = get();
        const parts = [first ? span([first, first + count - 1]) : "", host];
        if (xruns) parts.push(`${xruns} xrun${xruns > 1 ? "s" : ""}`);
        setText(name, text);
        setText(figure, state === "ok" ? `${load.toFixed(0)} %` : state);
        setText(detail, parts.filter(Boolean).join(" · "));
        setAttribute(element, "data-health",
            FAULTS[state] ? "bad" : load > HIGH_LOAD ? "strained" : "good");
    };
    return { element, update };
}

/**
 * Follows events, not frames, so that the title of a hidden tab raises the alarm too.
 * @param {import("./desk.js").Desk} desk
 */
export function watchHealth(desk) {
    /** @type {Renderer[]} */
    let renderers = [];
    const show = keyedRows(byId("renderers"), (i) => rendererRow(() => renderers[Number(i)]));
    desk.addEventListener("health", () => {
        const { status, name } = desk.room;
        const faults = status ? faultsOf(status) : ["Offline.", desk.outage, "Trying again…"];
        const state = !status ? "offline" : faults.length ? "fault" : "ok";
        renderers = status ? [...status.renderers] : [];
        renderers.sort((a, b) => a.first - b.first || a.name.localeCompare(b.name));
        show([...renderers.keys()]);
        const working = renderers.filter((renderer) => !FAULTS[renderer.state]).length;
        setAttribute(document.body, "data-state", state);
        setText(byId("alarm"), faults.join("\n"));
        setText(byId("health"), status ? `${working} of ${renderers.length} running` : "Offline");
        setText(byId("room"), name);
        document.title = [{ offline: "Offline", fault: "⚠ Fault", ok: "" }[state], name,
            "Klangfeld"].filter(Boolean).join(" · ");
        for (const part of document.querySelectorAll(".live")) {
            part.toggleAttribute("inert", !status);
        }
        if (!status) closeDialog();
    });
}
