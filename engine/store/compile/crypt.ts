// `crypt`: the project's keys, and what encryption changes of a field.
import { createPrivateKey, createPublicKey, type KeyObject } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { ValueError } from "../../database/errors.ts";
import type { Project } from "../../definitions/read-project.ts";
import { quote } from "../../definitions/suggest.ts";
import { Cipher } from "../cipher.ts";
import type { FieldSource } from "../fields/field-type.ts";
import type { Behaviour } from "../model.ts";

/** Undefined where the project has no keys, or wrong ones, which it reports. */
export function readCipher({ dir, settings, reader: { problems } }: Project): Cipher | undefined {
  const keys = settings?.value.crypt;
  if (!settings || !keys) return undefined;
  const read = (name: keyof typeof keys, create: (pem: string) => KeyObject): KeyObject | undefined => {
    const written = keys[name];
    try {
      if (written === undefined) return undefined;
      const key = create(written.includes("-----BEGIN") ? written : readFileSync(resolve(dir, written), "utf8"));
      if (key.asymmetricKeyType === "rsa" && (key.asymmetricKeyDetails?.modulusLength ?? 0) >= 2048) return key;
    } catch (error) {
      // The value may be a key, so no message repeats it.
      const { syscall, code } = error as NodeJS.ErrnoException;
      if (syscall) return void problems.error(settings.place.at("crypt", name), `this file cannot be read (${code})`);
    }
    return void problems.error(
      settings.place.at("crypt", name),
      "this must be an RSA key of 2048 bits or more, in PEM",
    );
  };
  const [privateKey, publicKey] = [read("privateKey", createPrivateKey), read("publicKey", createPublicKey)];
  if (privateKey && publicKey && !createPublicKey(privateKey).equals(publicKey))
    problems.error(settings.place.at("crypt", "publicKey"), "this key does not belong to the private one");
  return privateKey && new Cipher(privateKey);
}

export function encrypted({ column, linker, refuse }: FieldSource, plain: Behaviour): Partial<Behaviour> {
  const { cipher } = linker;
  const { kind, length = Infinity, name } = column;
  if (!cipher) refuse("crypt", 'this needs "crypt: { privateKey: FILE }" in definitions/festi.yaml');
  else if (!plain.ref || plain.slot === undefined || plain.labelSql || plain.takesFile)
    refuse("crypt", "only a plain value in a column can be encrypted");
  else if (kind !== "text" || length < cipher.overhead + 4)
    refuse("crypt", `column ${quote(name)} must be text that holds well over ${cipher.overhead} characters`);
  if (!cipher) return {};
  return {
    ref: undefined,
    secret: true,
    searchable: false,
    operand: undefined,
    contains: undefined,
    read(stored) {
      const text = cipher.decrypt(String(stored));
      return text === undefined ? { undecryptable: true } : plain.read(text);
    },
    async encode(value) {
      const inner = plain.encode ? await plain.encode(value) : value;
      const text = inner === null ? null : cipher.encrypt(String(inner));
      if (text && text.length > length) throw new ValueError("Is too long for its column once it is encrypted");
      return text;
    },
  };
}
