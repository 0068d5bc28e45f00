// Draws the sample products' pictures, so that the demo ships no image files.
import { crc32, deflateSync } from "node:zlib";

type Colour = readonly [red: number, green: number, blue: number];
/** A rounded box: its centre, half its width and height, its corners' radius, and how much of the colour it has. */
type Box = readonly [x: number, y: number, width: number, height: number, radius: number, strength: number];

const SIZE = 192;
const BACKGROUND = 0.16;

const SHAPES = {
  bag: [
    [50, 55, 21, 27, 5, 1],
    [50, 23, 23, 4, 2, 0.7],
    [50, 56, 11, 11, 11, 0.05],
  ],
  tin: [
    [50, 56, 23, 23, 4, 1],
    [50, 27, 25, 5, 3, 0.7],
    [50, 56, 15, 8, 2, 0.05],
  ],
  pot: [
    [72, 50, 12, 16, 10, 0.7],
    [72, 50, 7, 11, 6, BACKGROUND],
    [46, 54, 21, 25, 7, 1],
    [46, 24, 13, 3, 3, 0.7],
  ],
  cup: [
    [71, 48, 11, 11, 11, 0.7],
    [71, 48, 6, 6, 6, BACKGROUND],
    [46, 52, 22, 18, 14, 1],
    [46, 40, 22, 8, 2, 1],
    [48, 75, 28, 2.5, 2.5, 0.7],
  ],
} as const satisfies Record<string, readonly Box[]>;

export type Shape = keyof typeof SHAPES;

function strengthAt(boxes: readonly Box[], across: number, down: number): number {
  return boxes.reduce((beneath, [x, y, width, height, radius, strength]) => {
    const outside = [Math.abs(across - x) - width + radius, Math.abs(down - y) - height + radius];
    const distance = Math.hypot(...outside.map((side) => Math.max(side, 0))) - radius;
    const cover = Math.min(Math.max(0.5 - (distance * SIZE) / 100, 0), 1);
    return beneath + (strength - beneath) * cover;
  }, BACKGROUND);
}

function chunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  const length = Buffer.alloc(4);
  length.writeUInt32BE(data.length);
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32BE(crc32(body));
  return Buffer.concat([length, body, checksum]);
}

/** A PNG of one shape in one colour. */
export function photoOf(shape: Shape, colour: Colour): Buffer {
  // Each line starts with the byte that says it is not filtered. A pixel is an index into the shades.
  const lines = Buffer.alloc(SIZE * (SIZE + 1));
  for (let y = 0; y < SIZE; y++)
    for (let x = 0; x < SIZE; x++)
      lines[y * (SIZE + 1) + x + 1] = 255 * strengthAt(SHAPES[shape], (100 * x) / SIZE, (100 * y) / SIZE);
  const shades = Array.from({ length: 256 }, (_, step) => colour.map((part) => 255 - ((255 - part) * step) / 255));
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", Buffer.from([0, 0, 0, SIZE, 0, 0, 0, SIZE, 8, 3, 0, 0, 0])),
    chunk("PLTE", Buffer.from(shades.flat())),
    chunk("IDAT", deflateSync(lines)),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}
