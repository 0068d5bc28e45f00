// Makes elements, and gives the words that foot.njk has translated for the scripts.

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const message = (name) => document.getElementById("messages").dataset[name];

export const crossIcon = () => document.getElementById("messages").content.cloneNode(true);

/** Any other click is the browser's: it may mean a new tab. */
export const isPlainClick = (event) =>
  !(event.defaultPrevented || event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
