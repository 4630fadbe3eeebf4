// A program as the fragment of a link, which browsers do not send: JSON, deflated, in base64url.
// The checksum of that format shows damage. Errors have messages for the user.
import { isFileName, type Program } from "./program";

export const LINK_PREFIX = "#program=";
// Some browsers cut links that are not much longer.
const LONGEST_FRAGMENT = 60_000;
const MOST_BYTES = 1_000_000;
const MOST_FILES = 50;

class TooLarge extends Error {}

// It stops at the limit, since a short link can unpack to a great deal.
async function transform(input: BlobPart, through: GenericTransformStream): Promise<Blob> {
  const reader = new Blob([input]).stream().pipeThrough<Uint8Array<ArrayBuffer>>(through).getReader();
  const parts: BlobPart[] = [];
  let size = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    if ((size += part.value.length) > MOST_BYTES) throw new TooLarge();
    parts.push(part.value);
  }
  return new Blob(parts);
}

export async function fragmentOf(program: Program): Promise<string> {
  const tooLarge = new Error("This program is too large for a link.");
  const json = new Blob([JSON.stringify(program)]);
  if (json.size > MOST_BYTES || Object.keys(program.files).length > MOST_FILES) throw tooLarge;
  const bytes = new Uint8Array(await (await transform(json, new CompressionStream("deflate"))).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const fragment = LINK_PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (fragment.length > LONGEST_FRAGMENT) throw tooLarge;
  return fragment;
}

function checked({ main, files }: Program): Program {
  const entries = Object.entries(files);
  if (entries.length > MOST_FILES) throw new TooLarge();
  const areFiles = entries.every(([name, text]) => isFileName(name) && typeof text === "string");
  if (!areFiles || !entries.some(([name]) => name === main)) throw new TypeError();
  return { main, files };
}

export async function programIn(fragment: string): Promise<Program> {
  try {
    if (fragment.length > LONGEST_FRAGMENT) throw new TooLarge();
    const base64 = fragment.slice(LINK_PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const json = await (await transform(bytes, new DecompressionStream("deflate"))).text();
    return checked(JSON.parse(json) as Program);
  } catch (error) {
    throw new Error(
      error instanceof TooLarge
        ? "This link holds too large a program, so it was not opened."
        : "This link is damaged, so it was not opened. It may have been cut short.",
    );
  }
}
