// Random secrets, of which the database keeps only a hash.
import { hash, randomBytes } from "node:crypto";

export const newSecret = (): string => randomBytes(32).toString("base64url");

/** A fast hash is enough for 256 random bits. */
export const hashSecret = (secret: string): string => hash("sha256", secret);
