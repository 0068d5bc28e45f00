// A browser without scripts: it keeps cookies, follows redirects and submits forms as HTML says to.
import { parse } from "node-html-parser";

export const textOf = (node) => node?.text.replace(/\s+/g, " ").trim();

function sentValue(control) {
  if (control.tagName === "TEXTAREA") return control.text.replace(/^\n/, "").replace(/\r\n?|\n/g, "\r\n");
  if (control.tagName === "SELECT") {
    if (control.hasAttribute("multiple"))
      return control.querySelectorAll("option[selected]").map((option) => option.getAttribute("value"));
    return (control.querySelector("option[selected]") ?? control.querySelector("option"))?.getAttribute("value");
  }
  const value = control.getAttribute("value");
  if (!["checkbox", "radio"].includes(control.getAttribute("type"))) return (value ?? "").replace(/[\r\n]/g, "");
  return control.hasAttribute("checked") ? (value ?? "on") : undefined;
}

class Page {
  constructor(visitor, response, url, body) {
    Object.assign(this, { visitor, url, body, status: response.status, headers: response.headers });
    this.root = parse(body, { blockTextElements: { script: true, style: true, textarea: true, noscript: true } });
  }

  get json() {
    return JSON.parse(this.body);
  }

  get path() {
    return this.url.pathname + this.url.search;
  }

  text(selector = "main") {
    return textOf(this.root.querySelector(selector));
  }

  texts(selector) {
    return this.root.querySelectorAll(selector).map(textOf);
  }

  attributes(selector, name) {
    return this.root.querySelectorAll(selector).map((node) => node.getAttribute(name));
  }

  follow(selector) {
    return this.visitor.get(this.attributes(selector, "href")[0]);
  }

  /** What a form would send, as pairs. */
  entries(selector = "main form[method=post]") {
    const controls = this.root.querySelector(selector).querySelectorAll("input[name], select[name], textarea[name]");
    return controls.flatMap((control) =>
      [sentValue(control) ?? []].flat().map((value) => [control.getAttribute("name"), value]),
    );
  }

  /** In `changes`, false unticks a box and a list gives several values. */
  submit(changes = {}, selector = "main form[method=post]") {
    const form = this.root.querySelector(selector);
    if (!form) throw new Error(`no form ${selector} on ${this.path} (${this.status}): ${this.text("body")}`);
    const kept = this.entries(selector).filter(([name]) => !Object.hasOwn(changes, name));
    const given = Object.entries(changes).flatMap(([name, value]) =>
      value === false ? [] : [value ?? ""].flat().map((item) => [name, item === true ? "1" : item]),
    );
    const parts = new FormData();
    for (const [name, value] of [...kept, ...given]) parts.append(name, value);
    const hasFiles = form.getAttribute("enctype") === "multipart/form-data";
    return this.visitor.post(form.getAttribute("action") ?? this.path, hasFiles ? parts : [...parts]);
  }
}

export class Visitor {
  cookies = new Map();

  constructor(base, headers = {}) {
    this.base = base;
    this.headers = { Accept: "text/html", ...headers };
  }

  async send(path, { follow = true, headers, ...options } = {}) {
    const url = new URL(path, this.base);
    const cookie = [...this.cookies].map((pair) => pair.join("=")).join("; ");
    const response = await fetch(url, {
      redirect: "manual",
      ...options,
      headers: { ...this.headers, cookie, ...headers },
    });
    for (const [, name, value] of response.headers.getSetCookie().map((line) => /^([^=]+)=([^;]*)/.exec(line))) {
      if (value === "") this.cookies.delete(name);
      else this.cookies.set(name, value);
    }
    const [location, body] = [response.headers.get("location"), await response.text()];
    const next = follow && location && new URL(location, url);
    if (next && next.origin !== url.origin) throw new Error(`${path} redirects off the site, to ${location}`);
    return next ? this.send(next) : new Page(this, response, url, body);
  }

  get(path, options) {
    return this.send(path, options);
  }

  post(path, fields = {}, options = {}) {
    return this.send(path, {
      method: "POST",
      body: fields instanceof FormData ? fields : new URLSearchParams(fields),
      ...options,
    });
  }

  async signIn(login, password, path = "/login/") {
    return (await this.get(path)).submit({ login, password });
  }
}
