// Chooses the area of a request by its host and the start of its path.

export interface Area {
  readonly name: string;
  readonly hosts: readonly string[];
  /** Empty, or with a slash at its start and none at its end. */
  readonly prefix: string;
  readonly theme: string | undefined;
}

export interface Placement {
  readonly names: readonly string[];
  readonly prefix: string;
  readonly theme: string | undefined;
}

const isEverywhere = ({ hosts, prefix }: Area): boolean => hosts.length === 0 && prefix === "";

export class Areas {
  readonly byName: ReadonlyMap<string, Area>;
  readonly #placed: readonly Area[];
  readonly #rest: Placement;

  constructor(byName: ReadonlyMap<string, Area>) {
    const all = [...byName.values()];
    const rest = all.filter(isEverywhere);
    this.byName = byName;
    this.#placed = all
      .filter((area) => !isEverywhere(area))
      .sort((a, b) => b.prefix.length - a.prefix.length || Math.sign(b.hosts.length) - Math.sign(a.hosts.length));
    this.#rest = { names: rest.map(({ name }) => name), prefix: "", theme: rest.find(({ theme }) => theme)?.theme };
  }

  /** The longest prefix wins, and of two that are equal the one that names the host. */
  place(host: string, path: string): Placement {
    const area = this.#placed.find(
      ({ hosts, prefix }) =>
        (hosts.length === 0 || hosts.includes(host.toLowerCase())) && `${path}/`.startsWith(`${prefix}/`),
    );
    return area ? { names: [area.name], prefix: area.prefix, theme: area.theme } : this.#rest;
  }
}

/** Whether something that is limited to `wanted`, if to anything, exists in any of `present`. */
export const isInArea = (wanted: readonly string[] | undefined, present: readonly string[] | undefined): boolean =>
  !wanted || !present || wanted.some((name) => present.includes(name));
