// Starts widgets. `data-widget="NAME"` loads widgets/NAME.js and gives the element to its default export,
// whether the element came with the page or later. A function that it returns runs when the element has gone.

const running = new Map();

function start(node) {
  const stops = node.dataset.widget
    .split(" ")
    .map(async (name) => (await import(`../widgets/${encodeURIComponent(name)}.js`)).default(node));
  running.set(node, Promise.all(stops));
}

function update() {
  for (const [node, started] of running) {
    if (node.isConnected) continue;
    running.delete(node);
    started.then((stops) => stops.map((stop) => stop?.()));
  }
  for (const node of document.querySelectorAll("[data-widget]")) if (!running.has(node)) start(node);
}

new MutationObserver(update).observe(document.body, { childList: true, subtree: true });
update();

/** Resolves once the widgets that are in the page now have started. */
export const widgetsStarted = () => Promise.all(running.values());
