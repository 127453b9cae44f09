// The list of sources and groups.
import { button, byId, keyedRows, make, setAttribute, setText } from "./dom.js";
import { addSource } from "./edits.js";
import { METHODS } from "./inspector.js";

/** @typedef {import("./desk.js").Desk} Desk */
/** @typedef {import("./scene.js").Thing} Thing */

/** @type {(desk: Desk, thing: Thing) => string} */
function detailOf({ scene }, { kind, id }) {
    if (kind === "group") return `${scene.members(id).length} ×`;
    if (scene.number("/source/mute", id)) return "muted";
    const method = String(scene.values("/source/method", id)[0]);
    return (METHODS[method] ? METHODS[method].title : method).slice(0, 4);
}

/** @type {(desk: Desk, thing: Thing) => import("./dom.js").Widget} */
function thingRow(desk, thing) {
    const badge = make("span", { class: `badge ${thing.kind}` }, String(thing.id));
    const [name, detail] = [make("span", { class: "name" }), make("small")];
    const element = button("", () => desk.select(thing), { class: "item" });
    element.append(badge, name, detail);
    const update = () => {
        const { fill, ink } = desk.scene.colours(thing);
        const text = detailOf(desk, thing);
        badge.style.setProperty("--fill", fill);
        badge.style.setProperty("--ink", ink);
        setText(name, desk.scene.name(thing));
        setText(detail, text);
        detail.classList.toggle("warning", text === "muted");
        setAttribute(element, "aria-pressed", desk.isSelected(thing));
    };
    return { element, update };
}

/** @param {Desk} desk */
export function sourcesPanel(desk) {
    byId("add").addEventListener("click", () => addSource(desk));
    const lists = /** @type {const} */ (["group", "source"]).map((kind) => {
        const show = keyedRows(byId(`${kind}s`), (id) => thingRow(desk, { kind, id: Number(id) }));
        return () => show(desk.scene.things(kind).map(({ id }) => id));
    });
    return () => {
        lists.forEach((show) => show());
        setText(byId("source-count"), `${desk.scene.active.source.size} of ${desk.scene.capacity}`);
    };
}
