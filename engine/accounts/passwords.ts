// Salted, slow password hashes. Each hash names its own cost, so that the cost can rise later.
import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";

/** One of the settings that OWASP's password storage guide lists as equal: 32 MB, three passes. */
const COST = { N: 2 ** 15, r: 8, p: 3 };
const STORED = /^scrypt\$(\d+)\$(\d+)\$(\d+)\$([\w-]+)\$([\w-]{43})$/;

function derive(password: string, salt: string, cost: typeof COST): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they spell an accented letter.
    scrypt(password.normalize("NFKC"), salt, 32, { ...cost, maxmem: 2 ** 28 }, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString("base64url");
  return ["scrypt", COST.N, COST.r, COST.p, salt, (await derive(password, salt, COST)).toString("base64url")].join("$");
}

/** Takes as long without a hash as with one, so the time does not tell which logins exist. */
export async function verifyPassword(password: string, hash: string | null | undefined): Promise<boolean> {
  const [, N, r, p, salt = "", key] = STORED.exec(hash ?? "") ?? [];
  const derived = await derive(password, salt, key ? { N: Number(N), r: Number(r), p: Number(p) } : COST);
  return key !== undefined && timingSafeEqual(derived, Buffer.from(key, "base64url"));
}
