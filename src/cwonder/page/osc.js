// OSC packets, with the types i, f, d and s.

/** @typedef {number | string} Value */
/** @typedef {[string, ...Value[]]} Message An address and its arguments. */

const encoder = new TextEncoder();
const decoder = new TextDecoder();
const BUNDLE = "#bundle";

/** @param {number} length Of a string without its terminator. */
const padded = (length) => (length + 4) & ~3;

/** @param {Value} value */
const typeOf = (value) => (typeof value === "string" ? "s" : (value | 0) === value ? "i" : "f");

/** @param {Value} value */
function encodeValue(value) {
    if (typeof value === "string") {
        const text = encoder.encode(value.split("\0").join(""));
        const bytes = new Uint8Array(padded(text.length));
        bytes.set(text);
        return bytes;
    }
    const view = new DataView(new ArrayBuffer(4));
    if (typeOf(value) === "i") view.setInt32(0, value);
    else view.setFloat32(0, value);
    return new Uint8Array(view.buffer);
}

/** @param {Uint8Array[]} parts */
function join(parts) {
    const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
    let at = 0;
    for (const part of parts) {
        bytes.set(part, at);
        at += part.length;
    }
    return bytes;
}

/** @param {Message} message */
function encodeMessage([address, ...args]) {
    return join([address, `,${args.map(typeOf).join("")}`, ...args].map(encodeValue));
}

/**
 * One message, or a bundle that takes effect at once.
 * @param {Message[]} messages
 */
export function encode(messages) {
    const parts = messages.map(encodeMessage);
    if (parts.length === 1) return parts[0];
    const head = [BUNDLE, 0, 1].map(encodeValue);
    return join([...head, ...parts.flatMap((part) => [encodeValue(part.length), part])]);
}

/**
 * All messages of a packet, in order. Throws a RangeError if it is malformed.
 * @param {Uint8Array} bytes
 * @param {Message[]} messages
 */
export function decode(bytes, messages = []) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let at = 0;
    /** @param {number} size */
    const take = (size) => (at += size) - size;
    const text = () => {
        const end = bytes.indexOf(0, at);
        if (end < 0) throw new RangeError("an OSC string has no end");
        return decoder.decode(bytes.subarray(take(padded(end - at)), end));
    };
    /** @param {string} type */
    const value = (type) => {
        if (type === "i") return view.getInt32(take(4));
        if (type === "f") return view.getFloat32(take(4));
        if (type === "d") return view.getFloat64(take(8));
        if (type === "s") return text();
        throw new RangeError(`unknown OSC type ${type}`);
    };
    const address = text();
    if (address === BUNDLE) {
        for (take(8); at < bytes.length;) {
            const size = view.getUint32(take(4));
            decode(bytes.subarray(take(size), at), messages);
        }
    } else {
        messages.push([address, ...Array.from(text().slice(1), value)]);
    }
    return messages;
}
