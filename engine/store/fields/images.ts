// Checks and scales uploaded images. The library is loaded by the first of them.
import { ValueError } from "../../database/errors.ts";
import { sniff } from "../upload.ts";

const MOST_PIXELS = 100_000_000;

export const isImage = (bytes: Buffer): boolean => sniff(bytes).contentType.startsWith("image/");

async function open(bytes: Buffer) {
  const { default: sharp } = await import("sharp");
  const options = { limitInputPixels: false, failOn: "truncated" } as const;
  const about = isImage(bytes)
    ? await sharp(bytes, options)
        .metadata()
        .catch(() => undefined)
    : undefined;
  if (!about) throw new ValueError("Must be an image: JPEG, PNG, WebP, GIF or AVIF");
  if (about.width * about.height > MOST_PIXELS) throw new ValueError("Must have at most %s pixels", MOST_PIXELS);
  return { image: sharp(bytes, options).autoOrient(), ...about.autoOrient };
}

export const checkImage = async (bytes: Buffer): Promise<void> => void (await open(bytes));

/** `size` is `WIDTHxHEIGHT`. An image that fits already keeps its bytes. */
export async function scaleDown(bytes: Buffer, size: string): Promise<Buffer> {
  const [mostWidth = 0, mostHeight = 0] = size.split("x").map(Number);
  const { image, width, height } = await open(bytes);
  if (width <= mostWidth && height <= mostHeight) return bytes;
  try {
    return await image.resize(mostWidth, mostHeight, { fit: "inside" }).toBuffer();
  } catch {
    throw new ValueError("Is a damaged image");
  }
}
