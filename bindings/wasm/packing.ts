// Bytes as printable text that gzips almost as well as they do. Base64 gzips 30% worse, since it spells a run of bytes
// in three ways, by where the run starts. Here a common byte is always one letter, and a rare one always the same two.

/** No letter needs an escape in a string, a template or an inline script. */
const LETTERS = " !#%&()*+,-./0123456789:;=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[]^_abcdefghijklmnopqrstuvwxyz{|}~";
/** How many letters stand for a byte by themselves. The last two each start a pair. */
const SINGLES = 87;

export interface Packed {
  text: string;
  /** Every value of a byte, the commonest first. */
  order: readonly number[];
  length: number;
}

export function pack(bytes: Uint8Array): Packed {
  const counts = new Array<number>(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const order = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const spellings: string[] = [];
  for (const [rank, byte] of order.entries()) {
    const prefix = rank < SINGLES ? "" : LETTERS[SINGLES + Math.floor(rank / SINGLES) - 1];
    spellings[byte] = prefix + LETTERS[rank % SINGLES];
  }
  return { text: Array.from(bytes, (byte) => spellings[byte]).join(""), order, length: bytes.length };
}

export function unpack({ text, order, length }: Packed): Uint8Array<ArrayBuffer> {
  const places = new Uint8Array(128);
  for (let place = 0; place < LETTERS.length; place++) places[LETTERS.charCodeAt(place)] = place;
  const bytes = new Uint8Array(length);
  for (let i = 0, at = 0; i < length; i++) {
    const place = places[text.charCodeAt(at++)];
    bytes[i] = order[place < SINGLES ? place : (place - SINGLES + 1) * SINGLES + places[text.charCodeAt(at++)]];
  }
  return bytes;
}
