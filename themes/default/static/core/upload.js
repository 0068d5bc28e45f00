// Sends a form with files and shows how far it has come, which `fetch` cannot tell.
import { element } from "./dom.js";

/** Resolves and rejects as `fetch` does. The bar stands in `place` meanwhile. */
export function upload(url, { method, headers, body }, place) {
  const bar = place.appendChild(element("progress"));
  const request = new XMLHttpRequest();
  request.open(method, url);
  request.responseType = "blob";
  for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
  request.upload.addEventListener("progress", ({ loaded, total }) => Object.assign(bar, { max: total, value: loaded }));
  return new Promise((resolve, reject) => {
    request.addEventListener("loadend", () => {
      const { status, response } = request;
      const lines = request.getAllResponseHeaders().matchAll(/^(.+?): (.*)$/gm);
      bar.remove();
      if (status === 0) return reject(new TypeError("the upload failed"));
      resolve(
        new Response(status === 204 ? null : response, { status, headers: [...lines].map((line) => line.slice(1)) }),
      );
    });
    request.send(body);
  });
}
