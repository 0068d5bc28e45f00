// Encrypts values of any length: AES-256-GCM, under a random key that RSA-OAEP wraps and that each value carries.
import {
  createCipheriv,
  createDecipheriv,
  createPublicKey,
  type KeyObject,
  privateDecrypt,
  publicEncrypt,
  randomBytes,
} from "node:crypto";

/** A stored value is this, then in base64: the wrapped key, the nonce, the tag and the ciphertext. */
const PREFIX = "festi1:";
const [NONCE, TAG] = [12, 16];
const MOST_KEYS = 1000;

export class Cipher {
  /** The characters that the shortest value takes. */
  readonly overhead: number;
  readonly #privateKey: KeyObject;
  readonly #key = randomBytes(32);
  readonly #wrapped: Buffer;
  /** RSA is slow, and the values that one process wrote share their key. */
  readonly #unwrapped = new Map<string, Buffer>();

  constructor(privateKey: KeyObject) {
    this.#privateKey = privateKey;
    this.#wrapped = publicEncrypt({ key: createPublicKey(privateKey), oaepHash: "sha256" }, this.#key);
    this.overhead = this.encrypt("").length;
  }

  encrypt(text: string): string {
    const nonce = randomBytes(NONCE);
    const cipher = createCipheriv("aes-256-gcm", this.#key, nonce);
    const body = Buffer.concat([cipher.update(text), cipher.final()]);
    return PREFIX + Buffer.concat([this.#wrapped, nonce, cipher.getAuthTag(), body]).toString("base64");
  }

  /** Text from before the column was encrypted is returned as it is. Undefined for a wrong key or an altered value. */
  decrypt(stored: string): string | undefined {
    if (!stored.startsWith(PREFIX)) return stored;
    const bytes = Buffer.from(stored.slice(PREFIX.length), "base64");
    const rest = bytes.subarray(this.#wrapped.length);
    try {
      const key = this.#unwrap(bytes.subarray(0, this.#wrapped.length));
      const decipher = createDecipheriv("aes-256-gcm", key, rest.subarray(0, NONCE), { authTagLength: TAG });
      decipher.setAuthTag(rest.subarray(NONCE, NONCE + TAG));
      return Buffer.concat([decipher.update(rest.subarray(NONCE + TAG)), decipher.final()]).toString();
    } catch {
      return undefined;
    }
  }

  #unwrap(wrapped: Buffer): Buffer {
    const id = wrapped.toString("base64");
    const key = this.#unwrapped.get(id) ?? privateDecrypt({ key: this.#privateKey, oaepHash: "sha256" }, wrapped);
    if (this.#unwrapped.size >= MOST_KEYS) this.#unwrapped.clear();
    this.#unwrapped.set(id, key);
    return key;
  }
}
