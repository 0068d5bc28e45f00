// Shows the files that were chosen or dropped, before they are sent.
import { element } from "../core/dom.js";

const sizeFormat = (unit) =>
  new Intl.NumberFormat(document.documentElement.lang, { style: "unit", unit, maximumFractionDigits: 1 });

const sizeOf = ({ size }) =>
  size < 1e6 ? sizeFormat("kilobyte").format(size / 1e3) : sizeFormat("megabyte").format(size / 1e6);

function rowOf(file) {
  const picture = file.type.startsWith("image/") ? [element("img", { src: URL.createObjectURL(file), alt: "" })] : [];
  const name = element("span", { className: "file" }, ...picture, element("span", {}, file.name));
  return element(
    "div",
    { className: "upload-row is-new" },
    name,
    element("span", { className: "muted" }, sizeOf(file)),
  );
}

export default function upload(box) {
  const input = box.querySelector("[type=file]");

  function clear() {
    for (const row of box.querySelectorAll(".is-new")) {
      URL.revokeObjectURL(row.querySelector("img")?.src ?? "");
      row.remove();
    }
  }

  function show() {
    const files = [...input.files];
    const isTooLarge = files.reduce((sum, { size }) => sum + size, 0) > box.dataset.most * 2 ** 20;
    input.setCustomValidity(isTooLarge ? box.dataset.tooLarge : "");
    clear();
    input.before(...files.map(rowOf));
    box.classList.toggle("is-replacing", files.length > 0 && !input.multiple);
  }

  input.addEventListener("change", show);
  box.addEventListener("dragover", (event) => event.preventDefault());
  box.addEventListener("drop", (event) => {
    if (event.dataTransfer.files.length === 0) return;
    event.preventDefault();
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
  show();
  return clear;
}
