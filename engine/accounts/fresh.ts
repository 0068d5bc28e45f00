// Keeps what was read from the database for a moment. Replicas share nothing else, so this bounds how stale one can be.

const FRESH_MS = 1_000;

export class Fresh<Value> {
  #since = 0;
  #values = new Map<string, Promise<Value>>();

  get(key: string, load: () => Promise<Value>): Promise<Value> {
    if (performance.now() - this.#since > FRESH_MS) this.clear();
    const value = this.#values.get(key) ?? load();
    this.#values.set(key, value);
    return value;
  }

  clear(): void {
    this.#since = performance.now();
    this.#values = new Map();
  }
}
