// Puts the page together, and redraws what has changed.
import { Desk } from "./desk.js";
import { masterPanel } from "./gain.js";
import { watchHealth } from "./health.js";
import { inspectorPanel } from "./inspector.js";
import { followKeys } from "./keys.js";
import { followPointers } from "./pointers.js";
import { projectsPanel } from "./projects.js";
import { snapshotsPanel } from "./snapshots.js";
import { sourcesPanel } from "./sources.js";
import { View, viewPanel } from "./view.js";

const PANELS_MS = 80; // figures that change faster cannot be read

export const desk = new Desk();
export const view = new View(desk);

/** The cookie has it by now, and the screen may be in public view. */
function hideToken() {
    const url = new URL(location.href);
    url.searchParams.delete("token");
    history.replaceState(null, "", url);
}

/**
 * @param {() => void} show
 * @param {number} interval The least time between two calls of `show`, in ms.
 * @returns {(now: number, forced?: boolean) => void} Calls it if there is something new.
 */
function whenChanged(show, interval) {
    let [revision, shownAt] = [-1, -Infinity];
    return (now, forced = false) => {
        const stale = forced || revision !== desk.revision || shownAt < desk.scene.glidesEnd;
        if (!stale || now - shownAt < interval) return;
        [revision, shownAt] = [desk.revision, now];
        show();
    };
}

function run() {
    const panels = [masterPanel, projectsPanel, sourcesPanel, snapshotsPanel, inspectorPanel]
        .map((panel) => panel(desk)).concat(viewPanel(view));
    const showPanels = () => panels.forEach((update) => update());
    const updatePanels = whenChanged(showPanels, PANELS_MS);
    document.addEventListener("click", showPanels); // rows must be in place for the next click
    const draw = whenChanged(() => view.draw(), 0);
    let before = performance.now();
    const frame = () => {
        const now = performance.now();
        requestAnimationFrame(frame);
        draw(now, desk.room.moveMeters((now - before) / 1000));
        updatePanels(now);
        before = now;
    };
    frame();
}

hideToken();
watchHealth(desk);
followPointers(view);
followKeys(view);
desk.addEventListener("room", run, { once: true }); // controls need the command table
desk.start();
