// Shows a <time> in the reader's own zone.

const format = new Intl.DateTimeFormat(document.documentElement.lang, { dateStyle: "medium", timeStyle: "short" });

export default function localTime(time) {
  time.title = time.textContent;
  time.textContent = format.format(new Date(time.dateTime));
}
