// A link holds the page's fields after its #, which a browser sends to no server.

const FIELDS = ["syntax", "program", "input", "entry"];
const PREFIX = "#program=";
const MAX_BYTES = 4 << 20;

/** @param {Fields} state */
export async function linkTo(state) {
  const json = new Blob([JSON.stringify(state, FIELDS)]);
  const packed = new Response(json.stream().pipeThrough(new CompressionStream("deflate")));
  const bytes = new Uint8Array(await packed.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const text = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(PREFIX + text, location.href).href;
}

/**
 * Null if the address holds no program. Throws if it is damaged.
 * @param {string} hash
 * @returns {Promise<Fields | null>}
 */
export async function stateIn(hash) {
  if (!hash.startsWith(PREFIX)) return null;
  const binary = atob(hash.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
  let size = 0;
  const bounded = new TransformStream({
    transform(chunk, stream) {
      if ((size += chunk.length) > MAX_BYTES) throw new RangeError("too large");
      stream.enqueue(chunk);
    },
  });
  const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]);
  const json = packed.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded);
  const state = await new Response(json).json();
  if (FIELDS.some((field) => typeof state[field] !== "string")) throw new TypeError("no program");
  return state;
}
