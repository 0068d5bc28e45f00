// The official conformance suite of MCP, against a project that is only YAML and handlers.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { run } from "./support/command.js";
import { ROOT, temporaryFolder } from "./support/files.js";
import { siteSuite } from "./support/site.js";

const SUITE = join(ROOT, "node_modules/@modelcontextprotocol/conformance");
const NOT_SUPPORTED = /sampling|elicitation|^input-required/;
/** How many scenarios must pass, and those among them that the suite runs but does not require. */
const REVISIONS = {
  "2025-11-25": [26, []],
  "2026-07-28": [25, ["http-header-validation", "http-custom-header-server-validation"]],
};

const prepare = (dir) => cpSync(join(ROOT, "test/fixtures/conformance"), dir, { recursive: true });

siteSuite("conformance", { prepare }, (test) => {
  for (const [revision, [count, beyond]] of Object.entries(REVISIONS)) {
    test(`passes every scenario of ${revision} but those for sampling, elicitation and input_required`, async (site) => {
      const output = temporaryFolder();
      const { stdout, stderr } = await run(process.execPath, [
        ...["--import", join(ROOT, "test/support/glob-sync.js"), join(SUITE, "dist/index.js")],
        ...["server", "--url", `${site.url}/mcp`, "--requirements", revision, "--output-dir", output],
      ]);
      const required = parse(readFileSync(join(SUITE, `requirements/${revision}.yaml`), "utf8")).server;
      const scenarios = [...required.filter((name) => !NOT_SUPPORTED.test(name)), ...beyond];
      assert.is(scenarios.length, count);
      for (const scenario of scenarios) {
        const folder = readdirSync(output).find((name) => new RegExp(`^server-${scenario}-\\d{4}-`).test(name));
        assert.ok(folder, `${scenario} did not run:\n${stdout}${stderr}`);
        const checks = JSON.parse(readFileSync(join(output, folder, "checks.json"), "utf8"));
        const faults = checks.filter(({ status }) => status === "FAILURE" || status === "WARNING");
        assert.equal(
          faults.map(({ id, errorMessage }) => `${id}: ${errorMessage}`),
          [],
          scenario,
        );
        assert.ok(
          checks.some(({ status }) => status === "SUCCESS"),
          scenario,
        );
      }
    });
  }
});
