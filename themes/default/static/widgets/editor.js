// Edits rich text. The textarea is what the form sends, and it changes only when the text does.
import "../vendor/purify.js";
import { element } from "../core/dom.js";
import Squire from "../vendor/squire.js";

const sanitizeToDOMFragment = (markup) =>
  document.importNode(
    globalThis.DOMPurify.sanitize(markup, {
      RETURN_DOM_FRAGMENT: true,
      USE_PROFILES: { html: true },
      FORBID_TAGS: ["style", "form", "input"],
      FORBID_ATTR: ["style", "class", "id"],
    }),
    true,
  );

const retag = (tag) => (editor) =>
  editor.modifyBlocks((fragment) => {
    for (const block of [...fragment.children].filter((node) => node.matches("p, div, h2")))
      block.replaceWith(element(tag, {}, ...block.childNodes));
    return fragment;
  });

function link(editor, question) {
  const address = prompt(question, "https://")?.trim();
  if (address && /^(https?:\/\/.|mailto:|tel:|\/|#)/i.test(address)) editor.makeLink(address);
}

/** The tag that shows a button as pressed, then how to add and how to remove that format. */
const TOOLS = {
  bold: ["B", (editor) => editor.bold(), (editor) => editor.removeBold()],
  italic: ["I", (editor) => editor.italic(), (editor) => editor.removeItalic()],
  heading: ["H2", retag("h2"), retag("p")],
  bullets: ["UL", (editor) => editor.makeUnorderedList(), (editor) => editor.removeList()],
  numbers: ["OL", (editor) => editor.makeOrderedList(), (editor) => editor.removeList()],
  quote: ["BLOCKQUOTE", (editor) => editor.increaseQuoteLevel(), (editor) => editor.decreaseQuoteLevel()],
  link: ["A", link, (editor) => editor.removeLink()],
  plain: [undefined, (editor) => editor.removeAllFormatting()],
};

export default function richText(box) {
  const [textarea, tools] = [box.querySelector("textarea"), box.querySelector(".editor-tools")];
  const area = element("div", { className: "rich", role: "textbox", ariaMultiLine: "true", tabIndex: 0 });
  area.ariaLabel = textarea.ariaLabel ?? textarea.labels[0]?.textContent ?? "";
  for (const name of ["aria-describedby", "aria-invalid"])
    if (textarea.hasAttribute(name)) area.setAttribute(name, textarea.getAttribute(name));
  const hadFocus = document.activeElement === textarea;
  textarea.before(area);
  Object.assign(textarea, { className: "unseen", tabIndex: -1, ariaHidden: "true" });
  const editor = new Squire(area, { blockTag: "P", sanitizeToDOMFragment });
  editor.setHTML(box.querySelector("template").innerHTML);
  // Tab leaves the editor, also from a list.
  for (const key of ["Tab", "Shift-Tab"]) editor.setKeyHandler(key, null);
  const [stored, first] = [textarea.value, editor.getHTML()];
  const isOn = (tag) => tag !== undefined && editor.hasFormat(tag);

  function write() {
    const markup = editor.getHTML();
    const isEmpty = area.textContent.trim() === "" && !area.querySelector("img, hr, table");
    const value = markup === first ? stored : isEmpty ? "" : markup;
    if (value === textarea.value) return;
    textarea.value = value;
    textarea.dispatchEvent(new Event("change", { bubbles: true }));
  }

  editor.addEventListener("input", write);
  editor.addEventListener("pathChange", () => {
    for (const button of tools.children) button.ariaPressed = String(isOn(TOOLS[button.value][0]));
  });
  tools.addEventListener("mousedown", (event) => event.preventDefault());
  tools.addEventListener("click", ({ target }) => {
    const [tag, add, remove] = TOOLS[target.closest("button")?.value] ?? [];
    (isOn(tag) ? remove : add)?.(editor, tools.dataset.linkPrompt);
  });
  textarea.addEventListener("focus", () => editor.focus());
  if (hadFocus) editor.focus();
  return () => editor.destroy();
}
