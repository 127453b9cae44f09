// Opening, creating and saving projects, without losing work unasked.
import { askName, choose, closeDialog, showDialog } from "./dialog.js";
import { button, byId, make, setText } from "./dom.js";
import { notify } from "./notices.js";

/** @typedef {import("./desk.js").Desk} Desk */

// An answer from the list is told from the dialog's own by a start that none of those has.
const OPEN = "open:";

/** @param {Desk} desk */
async function list(desk) {
    desk.projects = [];
    const { ok } = await desk.request("No projects", "/project/list");
    return ok ? [...new Set(desk.projects)].sort((a, b) => a.localeCompare(b)) : null;
}

/** @type {(desk: Desk) => Promise<boolean>} */
async function saveAs(desk) {
    const names = await list(desk);
    if (!names) return false;
    const present = desk.scene.project.name;
    const { answer, name } = await askName("Save the project as", present, "Save");
    if (!answer) return false;
    if (!name) {
        notify("Not saved: a project needs a name.");
        return false;
    }
    const plain = name.replace(/\.xml$/, "");
    const replaces = plain !== present && names.includes(plain);
    if (replaces && !await choose("Replace it?", `There is a project “${plain}”.`, "Replace")) {
        return false;
    }
    return (await desk.request("Not saved", "/project/save", name)).ok;
}

/** @type {(desk: Desk) => Promise<boolean>} */
async function save(desk) {
    if (!desk.scene.project.name) return saveAs(desk);
    return (await desk.request("Not saved", "/project/save")).ok;
}

/** @type {(desk: Desk) => Promise<boolean>} */
async function mayLeave(desk) {
    const { name, unsaved } = desk.scene.project;
    if (!unsaved) return true;
    const answer = await choose("Unsaved changes",
        `The changes to “${name || "Untitled"}” will be lost.`, "Discard", "Save first");
    return answer === "Discard" || (answer === "Save first" && save(desk));
}

/** @type {(desk: Desk, name: string) => Promise<void>} */
async function open(desk, name) {
    if (!await mayLeave(desk)) return;
    const { ok, text } = await desk.request("Not opened", "/project/load", name);
    if (ok && text !== "ok") notify(`Opened, but ${text}`);
}

/** @param {Desk} desk */
async function create(desk) {
    const { answer, name } = await askName("New project", "", "Create");
    if (answer && await mayLeave(desk)) desk.request("Not created", "/project/create", name);
}

/** @param {Desk} desk */
async function browse(desk) {
    const names = await list(desk);
    if (!names) return;
    const rows = names.map((name) => button(name, () => closeDialog(OPEN + name),
        { class: "item", "aria-current": String(name === desk.scene.project.name) }));
    const content = make("div", { class: "list", "data-empty": "There are none yet." }, ...rows);
    const answer = await showDialog("Projects", [content], ["Save as…", "New…"]);
    if (answer === "New…") create(desk);
    else if (answer === "Save as…") saveAs(desk);
    else if (answer) open(desk, answer.slice(OPEN.length));
}

/** @param {Desk} desk */
export function projectsPanel(desk) {
    byId("projects").addEventListener("click", () => browse(desk));
    byId("save").addEventListener("click", () => save(desk));
    return () => {
        const { name, unsaved } = desk.scene.project;
        setText(byId("project"), name || "Untitled");
        byId("unsaved").toggleAttribute("hidden", !unsaved);
    };
}
