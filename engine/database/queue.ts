// Lets asynchronous work take turns.

export class Queue {
  #last: Promise<void> = Promise.resolve();

  /** Waits for everyone ahead, then returns the function that ends this turn. */
  async enter(): Promise<() => void> {
    const ahead = this.#last;
    let leave = (): void => {};
    this.#last = new Promise((resolve) => {
      leave = resolve;
    });
    await ahead;
    return leave;
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    const leave = await this.enter();
    try {
      return await work();
    } finally {
      leave();
    }
  }
}
