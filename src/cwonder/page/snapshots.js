// Taking, recalling and tidying snapshots.
import { askName, choose } from "./dialog.js";
import { button, byId, keyedRows, make, setAttribute, setText } from "./dom.js";
import { holding, numberField } from "./fields.js";

/** @typedef {import("./desk.js").Desk} Desk */

const GLIDE = { min: 0, max: 3600 };

/** @type {(desk: Desk, id: number) => string} */
const nameOf = ({ scene }, id) => scene.snapshots.get(id) || `Snapshot ${id}`;

/** @type {(desk: Desk, id: number) => Promise<void>} */
async function edit(desk, id) {
    const old = nameOf(desk, id);
    const { answer, name } = await askName(`Snapshot ${id}`, old, "Delete", "Take again", "Rename");
    if (answer === "Rename") {
        desk.request("Not renamed", "/snapshot/rename", id, name);
    } else if (answer && await choose(`${answer}?`, `What “${old}” holds will be lost.`, answer)) {
        if (answer === "Delete") desk.request("Not deleted", "/snapshot/delete", id);
        else desk.request("Not taken", "/snapshot/take", id, name);
    }
}

/** @param {Desk} desk */
export function snapshotsPanel(desk) {
    const { scene } = desk;
    let seconds = 2;
    const glide = holding(byId("glide"),
        numberField("Glide time", GLIDE, () => seconds, (value) => { seconds = Number(value); }));
    const nextId = () => Math.max(0, ...scene.snapshots.keys()) + 1;
    byId("take").addEventListener("click", async () => {
        const { answer, name } = await askName("Take a snapshot", `Snapshot ${nextId()}`, "Take");
        if (answer) desk.request("Not taken", "/snapshot/take", nextId(), name);
    });
    const show = keyedRows(byId("snapshots"), (/** @type {number} */ id) => {
        const name = make("span", { class: "name" });
        const recall = button("", () =>
            desk.request("Not recalled", "/snapshot/recall", id, seconds),
        { class: "item", title: scene.command("/snapshot/recall").help });
        recall.append(make("span", { class: "badge" }, String(id)), name);
        const more = button("⋯", () => edit(desk, id),
            { class: "quiet", "aria-label": `Edit snapshot ${id}` });
        return {
            element: make("div", { class: "pair" }, recall, more),
            update() {
                setText(name, nameOf(desk, id));
                setAttribute(recall, "aria-current", scene.recalled === id);
            },
        };
    });
    return () => {
        glide.update();
        show([...scene.snapshots.keys()].sort((a, b) => a - b));
    };
}
