// Checks and scales uploaded images. The library is loaded by the first of them.
import { ValueError } from "../../database/errors.ts";
import { sniff } from "../upload.ts";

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
  return { image: sharp(bytes, options).autoOrient(), ...about.autoOrient };
}

/** Reads only the header, so a small file that would unpack to a huge picture costs nothing. */
export async function checkImage(bytes: Buffer, megapixels: number): Promise<void> {
  const { width, height } = await open(bytes);
  if (width * height > megapixels * 1e6) throw new ValueError("Must have at most %s pixels", megapixels * 1e6);
}

/** For an image that `checkImage` has passed. `size` is `WIDTHxHEIGHT`. An image that fits already keeps its bytes. */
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
