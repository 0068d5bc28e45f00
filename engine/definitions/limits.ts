// What a project allows of each thing that could otherwise grow without bound.
import type { ProjectDefinition } from "./types.ts";

export type Limits = Readonly<Required<NonNullable<ProjectDefinition["limits"]>>>;

export const MEGABYTE = 2 ** 20;

export const DEFAULT_LIMITS: Limits = {
  bodyMegabytes: 8,
  uploadMegabytes: 32,
  imageMegapixels: 100,
  workbookMegabytes: 2_000,
  urlLength: 16_384,
  pageSize: 1_000,
  filterDepth: 16,
  filterConditions: 500,
  filterValues: 10_000,
  definitionMegabytes: 4,
  definitionValues: 200_000,
  statementSeconds: 60,
  handlerSeconds: 60,
  connections: 10,
  signInAttempts: 10,
  requestsPerMinute: 600_000,
};

export const limitsOf = (settings: ProjectDefinition | undefined): Limits => ({
  ...DEFAULT_LIMITS,
  ...settings?.limits,
});
