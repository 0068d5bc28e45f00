// Asks an input's `data-source` for options: Festi's own address, or a plugin's with its own shape.
import { requestJson } from "./request.js";

export async function findOptions({ dataset }, text) {
  const isOwn = "own" in dataset;
  const url = new URL(dataset.source, location.href);
  url.searchParams.set(isOwn ? "term" : "search", text);
  const answer = await requestJson(url);
  // A method answers this script with a response action, which holds its result.
  const options = isOwn
    ? (answer?.result ?? answer)?.results?.map(({ key, value }) => ({ value, label: key }))
    : answer?.options;
  return (options ?? [])
    .slice(0, dataset.limit)
    .map(({ value, label }) => ({ value: String(value), text: String(label) }));
}
