// Changes to the scene that take more than one message.
import { notify } from "./notices.js";
import { POSITION } from "./scene.js";
import { add, between, heading, subtract } from "./vector.js";

/** @typedef {import("./desk.js").Desk} Desk */
/** @typedef {import("./desk.js").Setting} Setting */
/** @typedef {import("./vector.js").Vector} Vector */

const PALETTE = [
    [90, 200, 250], [250, 170, 70], [200, 140, 250], [110, 220, 150],
    [250, 130, 160], [235, 220, 110], [130, 150, 255], [90, 220, 215],
];
const GOLDEN_ANGLE = 137.5; // degrees; keeps any number of new sources apart

/** @param {Vector} position */
const toMillimetres = (position) => position.map((value) => Math.round(value * 1000) / 1000);

/**
 * A group takes its members along.
 * @param {Desk} desk
 * @param {import("./scene.js").Thing} thing
 * @param {Vector} to
 */
export function move(desk, thing, to) {
    const goal = toMillimetres(to);
    if (thing.kind === "source") {
        desk.set([POSITION, thing.id, goal]);
        return;
    }
    const { scene } = desk;
    const way = subtract(goal, scene.position(thing));
    /** @type {Setting[]} */
    const members = scene.members(thing.id)
        .map((id) => [POSITION, id, toMillimetres(add(scene.numbers(POSITION, id), way))]);
    desk.set(["/group/position", thing.id, goal.slice(0, 2)], ...members);
}

/**
 * Activates the first free source. One that was never used gets a colour and a place of its own.
 * @param {Desk} desk
 */
export async function addSource(desk) {
    const { scene, room, link } = desk;
    let id = 0;
    while (scene.active.source.has(id)) id++;
    if (id >= scene.capacity) {
        notify(`All ${scene.capacity} sources are in use.`);
        return;
    }
    link.send(["/source/activate", id]);
    desk.select({ kind: "source", id });
    // Basic mode does not answer the activation itself.
    if (!(await link.ask("/query", POSITION, id)).ok) return;
    const [x, y, z] = scene.numbers(POSITION, id);
    if (x !== 0 || y !== 0 || scene.values("/source/name", id)[0]) return;
    const around = add(room.centre, heading(90 + GOLDEN_ANGLE * id), room.bounds.radius);
    desk.set(
        [POSITION, id, toMillimetres([around[0], around[1], z])],
        ["/source/color", id, PALETTE[id % PALETTE.length]],
    );
}

/**
 * Puts a source into a group, which is founded beside it if need be.
 * @param {Desk} desk
 * @param {number} source
 * @param {number} group 0 for none.
 */
export function joinGroup(desk, source, group) {
    const { scene, room, link } = desk;
    if (group && !scene.active.group.has(group)) {
        const beside = between(scene.numbers(POSITION, source), room.centre, 0.3);
        link.send(
            ["/group/activate", group],
            ["/group/position", group, ...toMillimetres(beside).slice(0, 2)],
            ["/group/color", group, ...scene.numbers("/source/color", source)],
        );
    }
    desk.set(["/source/groupID", source, [group]]);
}

/**
 * The members of a group stay, and belong to none.
 * @param {Desk} desk
 * @param {import("./scene.js").Thing} thing
 */
export function remove(desk, { kind, id }) {
    const members = kind === "group" ? desk.scene.members(id) : [];
    desk.link.send(
        ...members.map((member) => desk.message("/source/groupID", member, [0])),
        [`/${kind}/deactivate`, id],
    );
    desk.select(null);
}
