// The controller's command table, from which controls take their ranges, words and help.

/**
 * @typedef {object} Arg
 * @property {string} name
 * @property {"source"|"group"|"duration"|"delay"|"text"|"number"|"list"|"rest"} kind
 * @property {number} min
 * @property {number} max
 * @property {boolean} whole
 * @property {number} initial
 * @property {string[]} [words] Names of the values 0, 1, …
 * @property {string} [zero] The name of a 0 that lies outside the range.
 */
/** @typedef {{address: string, help: string, args: Arg[]}} Row */
/**
 * @typedef {object} Command
 * @property {string} help
 * @property {boolean} owned Whether it begins with the id of a source or group.
 * @property {Arg[]} values The arguments other than id and timing.
 * @property {boolean} glides Whether a duration may follow them.
 */
/** @typedef {Map<string, Command>} Commands */

/**
 * Of several forms of one address, the first counts.
 * @param {Row[]} rows
 * @returns {Commands}
 */
export function readCommands(rows) {
    return new Map([...rows].reverse().map(({ address, help, args }) => [address, {
        help,
        owned: args.some(({ kind }) => kind === "source" || kind === "group"),
        values: args.filter(({ kind }) => ["number", "text", "list"].includes(kind)),
        glides: args.some(({ kind }) => kind === "duration"),
    }]));
}
