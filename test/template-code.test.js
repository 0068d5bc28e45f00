// Templates are compiled to tuned code, which must render what nunjucks itself renders.
import nunjucks from "nunjucks";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileTemplate, TEMPLATE_OPTIONS } from "../engine/app/template-code.ts";
import { trusted } from "../engine/core/html.ts";

const LOOP = "{{ [loop.index, loop.index0, loop.revindex, loop.revindex0, loop.first, loop.last, loop.length] }}";

const SHARED = {
  base: "<{% block one %}base {{ text }}{% endblock %}>",
  macros: "{% macro wrap(item, tag='i') %}{{ tag }}:{{ item }}{{ caller() if caller }}{% endmacro %}",
  part: "{{ item }}@{{ loop.index }}{% set item = 0 %}",
};

const CASES = {
  "a loop over a list": `{% for item in list %}{{ item }}${LOOP}{% endfor %}`,
  "a loop over pairs and over an object": `{% for a, b in pairs %}{{ a }}{{ b }}${LOOP}{% endfor %}{% for a, b in object %}{{ a }}${LOOP}{% endfor %}`,
  "a loop over nothing": "{% for item in missing %}x{% else %}none{{ loop.index }}{% endfor %}",
  "a loop within a loop": `{% for a in list %}{% for b in list %}${LOOP}{% endfor %}${LOOP}{% endfor %}`,
  "a loop that an inner one refers to":
    "{% for a in list %}{% set outer = loop %}{% for b in list %}{{ outer.index }}{{ loop.index }}{% endfor %}{% endfor %}",
  "a variable that a loop sets":
    "{% set sum = 0 %}{% for item in list %}{% set sum = sum + item %}{% set own = 1 %}{% endfor %}{{ sum }}[{{ own }}]",
  "a variable that a macro sets": "{% set a = 1 %}{% macro m() %}{% set a = 2 %}{{ a }}{% endmacro %}{{ m() }}{{ a }}",
  "a block that is set": "{% set a %}<b>{{ text }}</b>{% endset %}{{ a }}{{ a | safe }}",
  "macros, with a caller":
    "{% from 'macros' import wrap %}{{ wrap(text) }}{% call wrap(1, tag='b') %}{{ text }}{% endcall %}",
  "a part in a loop": "{% for item in list %}{% include 'part' %}{{ item }}{% endfor %}",
  "a block and its parent": "{% extends 'base' %}{% block one %}{{ super() }} and {{ markup }}{% endblock %}",
  "each character that is escaped": "{% for character in characters %}{{ character }}{% endfor %}",
  "values that are not text": "{{ missing }}{{ none }}{{ 0 }}{{ false }}{{ list }}{{ object }}{{ missing.a.b }}",
  "a member that is a function": "{{ object.own() }}{{ text.toUpperCase() }}{{ text.length }}",
  "text that looks like the code": 'a\nframe.set("loop.index", 1);\nframe.set("a", b);\n{{ text }}',
};

const values = {
  text: `<a href="x">'&\\`,
  markup: trusted("<br>"),
  list: [1, 2, 3],
  pairs: Object.entries({ a: 1, b: 2 }),
  characters: Array.from({ length: 128 }, (_, code) => String.fromCharCode(code)),
  object: {
    name: "<mine>",
    own() {
      return this.name;
    },
  },
};

function render(source, prepare) {
  const getSource = (path) => ({ src: prepare(SHARED[path] ?? source, path), path });
  return new nunjucks.Environment({ getSource }, TEMPLATE_OPTIONS).render("page", values);
}

for (const [name, source] of Object.entries(CASES))
  test(`renders ${name}`, () => assert.is(render(source, compileTemplate), render(source, String)));

test("the tuning still finds its places in the code that nunjucks writes", () => {
  const { root } = compileTemplate(CASES["a variable that a loop sets"], "page").obj;
  assert.not.match(String(root), /frame\.set\(|^function .*runtime/m);
});

test.run();
