// The import page. The browser sends the file anew for each step, so the server keeps nothing between them.
import { PassThrough } from "node:stream";
import { STATUS } from "../../app/http.ts";
import { publicError } from "../../core/answer.ts";
import { FestiError, ValidationError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import type { Report } from "../../transfer/import/report.ts";
import { importFile } from "../../transfer/methods.ts";
import type { OnProgress } from "../../transfer/progress.ts";
import { type Content, render } from "../layout.ts";
import { isRead, scriptOf } from "../visit.ts";
import { fileOf, paramsOf, type SentFile, settingsOf, shapeOf } from "./import-form.ts";
import type { Screen } from "./screen.ts";

const LINES = "application/x-ndjson";
const MOST_CARRIED_MB = 4;
const PROGRESS_MS = 200;

function pageOf(screen: Screen, values: Values = {}): Content {
  const { title, caption } = screen.require("csvImport");
  return screen.content("store/import.njk", title ?? caption, {
    path: screen.actionPath("csvImport"),
    cancelPath: screen.backPath,
    most: screen.visit.caller.limits.uploadMegabytes,
    ...values,
  });
}

function run(screen: Screen, file: SentFile | undefined, onProgress?: OnProgress): Promise<Report> {
  const { visit, store, request, t } = screen;
  if (!file) return Promise.reject(new ValidationError(t("Choose a file")));
  const params = { ...paramsOf(request.body, file), store: store.name, request: Object.fromEntries(screen.given) };
  return importFile(visit.app, visit.caller, params, file, { onProgress });
}

/** `carries` puts the file itself into the page. */
function reportPage(screen: Screen, file: SentFile, report: Report, carries: boolean): Content {
  const { t, request } = screen;
  const settings = settingsOf(t, request.body, report);
  const isCarried = carries && !report.isSaved && file.content.length <= MOST_CARRIED_MB * 2 ** 20;
  return pageOf(screen, {
    report,
    settings,
    hasSettings: settings.some(({ value, isAsked }) => value !== "" || isAsked),
    problems: report.problems.map((problem) => ({
      ...problem,
      control: settings.find(({ name }) => name === problem.setting),
    })),
    isChecked: paramsOf(request.body, file).mode !== "preview",
    shape: shapeOf(request.body, file),
    carried: isCarried && { name: file.name, content: file.content.toString("base64") },
    number: new Intl.NumberFormat(t.language).format,
  });
}

/** For the theme's script: a line of JSON now and then with `done` and `total`, and last one with `html` or `error`. */
function sendProgress(screen: Screen, file: SentFile | undefined): undefined {
  const { visit, response } = screen;
  const lines = new PassThrough();
  const send = (message: object): void => void (lines.destroyed || lines.write(`${JSON.stringify(message)}\n`));
  let told = Number.NEGATIVE_INFINITY;
  function onProgress(done: number, total: number | undefined): void {
    if (performance.now() - told < PROGRESS_MS) return;
    told = performance.now();
    send({ done, total });
  }
  run(screen, file, onProgress)
    .then((report) => send({ html: render(visit, reportPage(screen, file as SentFile, report, false)).val }))
    .catch((error: unknown) => send({ error: publicError(visit.app, visit.caller, error).message }))
    .finally(() => lines.end());
  // Neither compression nor a proxy may hold the lines back.
  Object.assign(response.headers, { "Cache-Control": "no-store, no-transform", "X-Accel-Buffering": "no" });
  response.stream(lines, { contentType: LINES });
}

export async function importPage(screen: Screen): Promise<Content | undefined> {
  const { visit, request, response } = screen;
  screen.require("csvImport");
  if (isRead(request)) return pageOf(screen);
  const [file, wanted] = [fileOf(request.body), visit.request.accepts(["html", "json", LINES])];
  if (wanted === LINES && scriptOf(visit)) return sendProgress(screen, file);
  try {
    const report = await run(screen, file);
    if (report.problemCount > 0) response.status = STATUS.invalid;
    if (wanted !== "json") return reportPage(screen, file as SentFile, report, true);
    const { rows, skipped, inserted, updated, unchanged, isSaved, problemCount, problems } = report;
    return void response.json({ rows, skipped, inserted, updated, unchanged, isSaved, problemCount, problems });
  } catch (error) {
    if (wanted === "json" || !(error instanceof FestiError) || error.code !== "invalid") throw error;
    response.status = STATUS.invalid;
    return pageOf(screen, { error });
  }
}
