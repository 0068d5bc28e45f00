// A field's folder of uploads. Files follow the transaction: a rollback takes new ones away, and old ones go after the commit.
import { randomBytes } from "node:crypto";
import { mkdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join, parse, resolve, sep } from "node:path";
import { FestiError } from "../../core/errors.ts";
import type { Database } from "../../database/database.ts";
import type { View } from "../view.ts";

const MOST_BYTES = 200 * 2 ** 20;
const THUMBS = "thumbs";

export const randomName = (): string => randomBytes(6).toString("hex");

export interface Content {
  readonly bytes: Buffer;
  readonly thumb: Buffer | undefined;
}

export class Folder {
  readonly #dir: string;

  constructor(dir: string) {
    this.#dir = dir;
  }

  /** Undefined for a name that leads out of the folder, as one that another program stored may. */
  #pathOf(name: string, isThumb = false): string | undefined {
    const dir = isThumb ? join(this.#dir, THUMBS) : this.#dir;
    const path = resolve(dir, `./${name}`);
    return path.startsWith(dir + sep) && !name.includes("\0") ? path : undefined;
  }

  async read({ t }: View, name: string, isThumb: boolean): Promise<Buffer | undefined> {
    const path = this.#pathOf(name, isThumb);
    const about = path ? await stat(path).catch(() => undefined) : undefined;
    if (!path || !about?.isFile()) return undefined;
    if (about.size > MOST_BYTES) throw new FestiError("too_large", t("This file is too large to be sent"));
    return readFile(path);
  }

  /** False where the name is taken. */
  async #create(database: Database, name: string, bytes: Buffer, isThumb = false): Promise<boolean> {
    const path = this.#pathOf(name, isThumb);
    if (!path) throw new Error(`"${name}" leads out of ${this.#dir}`);
    await mkdir(dirname(path), { recursive: true });
    try {
      await writeFile(path, bytes, { flag: isThumb ? "w" : "wx", flush: true });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
      await rm(path, { force: true });
      throw error;
    }
    database.afterRollback(() => rm(path, { force: true }));
    return true;
  }

  /** Never overwrites. Returns the name that was free: the wanted one, or that with a number. */
  async add(database: Database, wanted: string, { bytes, thumb }: Content): Promise<string> {
    const { ext } = parse(wanted);
    const stem = wanted.slice(0, wanted.length - ext.length);
    let name = wanted;
    for (let number = 2; !(await this.#create(database, name, bytes)); number++) name = `${stem}-${number}${ext}`;
    if (thumb) await this.#create(database, name, thumb, true);
    return name;
  }

  async replace(database: Database, name: string, content: Content): Promise<void> {
    const waiting = await this.add(database, `${name}.${randomName()}.new`, content);
    await database.afterCommit(async () => {
      for (const isThumb of [false, true]) {
        const [from = "", to = ""] = [waiting, name].map((own) => this.#pathOf(own, isThumb));
        await (isThumb && !content.thumb ? rm(to, { force: true }) : rename(from, to));
      }
    });
  }

  /** The row is saved by then, so a file that cannot be deleted is only left behind. */
  remove(database: Database, name: string): Promise<void> {
    const paths = [false, true].flatMap((isThumb) => this.#pathOf(name, isThumb) ?? []);
    return database.afterCommit(async () => void (await Promise.allSettled(paths.map((path) => rm(path)))));
  }
}
