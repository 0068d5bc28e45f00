// Limits on guessing, one-time codes, and OpenID Connect.
import { TOTP } from "otpauth";
import { test as plain } from "uvu";
import * as assert from "uvu/assert";
import { createLog } from "../engine/core/log.ts";
import { createApp } from "../engine/index.ts";
import { codeOf } from "./support/clients.js";
import { mustRun } from "./support/command.js";
import { CLIENT, startProvider } from "./support/provider.js";
import { listenOn, onEveryDatabase, PASSWORD, problemsOf, withSite } from "./support/site.js";
import { Visitor } from "./support/visitor.js";

const ROLES = "roles: { clerk: Clerk }";
const files = { "definitions/festi.yaml": `${ROLES}\nlimits: { signInAttempts: 2 }` };
const accounts = { ann: { role: "clerk", password: PASSWORD }, bob: { role: "clerk", password: PASSWORD } };
const codeFor = (secret, steps = 0) => new TOTP({ secret }).generate({ timestamp: Date.now() + steps * 30_000 });
const isSignedIn = async (visitor) => (await visitor.get("/account/")).path === "/account/";

/** With a code from the past, which leaves the present one unused. */
async function turnCodesOn(site, login) {
  await site.db.run("DELETE FROM festi_account_codes");
  const visitor = await site.signedIn(login);
  const offer = await visitor.get("/account/codes/");
  const secret = offer.text(".secret");
  assert.is((await offer.submit({ code: codeFor(secret), current: PASSWORD })).path, "/account/");
  await site.db.run("UPDATE festi_account_codes SET last_step = last_step - 5");
  return { secret, visitor };
}

onEveryDatabase("signing in", { files, accounts }, (test) => {
  test("wrong passwords are counted across replicas, even at once, and alike for a login that does not exist", async (site) => {
    const app = await createApp({ dir: site.dir, database: site.db.url, log: createLog(() => {}) });
    const other = await listenOn(app);
    try {
      const tries = (login, password, urls) =>
        Promise.all(urls.map((url) => new Visitor(url).post("/login/", { login, password })));
      for (const login of ["ann", "nobody"]) {
        const pages = await tries(login, "wrong", [site.url, other.url, site.url, other.url, site.url, other.url]);
        assert.ok(pages.filter(({ status }) => status === 401).length <= 2);
        await tries(login, "wrong", [site.url, site.url]);
        const [locked] = await tries(login.toUpperCase(), PASSWORD, [other.url]);
        assert.equal([locked.status, locked.visitor.cookies.size], [429, 0]);
        assert.match(locked.text(), "Try again in 15 min");
        assert.ok(Number(locked.headers.get("retry-after")) > 800);
      }
      const many = await tries("bob", PASSWORD, [site.url, site.url, site.url]);
      assert.equal([...new Set(many.map(({ path }) => path))], ["/"]);
      await site.db.run("UPDATE festi_sign_in_attempts SET tried_at = '2020-01-01 00:00:00'");
      assert.is((await tries("ann", PASSWORD, [other.url]))[0].path, "/");
      assert.is(await site.db.value("SELECT COUNT(*) FROM festi_sign_in_attempts"), 0);
    } finally {
      other.close();
      await app.close();
    }
  });

  test("with one-time codes on, a password alone gives no session, and each code works once", async (site) => {
    const { secret } = await turnCodesOn(site, "bob");
    const form = await new Visitor(site.url).signIn("bob", PASSWORD, "/account/");
    assert.not.ok(await isSignedIn(form.visitor));
    const refused = await form.submit({ code: codeFor(secret, 5) });
    assert.equal([refused.status, refused.attributes("[aria-invalid]", "name")], [401, ["code"]]);
    const code = codeFor(secret);
    assert.is((await refused.submit({ code: `${code.slice(0, 3)} ${code.slice(3)}` })).path, "/account/");

    const again = await (await new Visitor(site.url).signIn("bob", PASSWORD)).submit({ code });
    assert.equal([again.status, again.text(".error")], [401, "The code is wrong, or has been used"]);
    await again.submit({ code: "000000" });
    // The right password does not buy new guesses at the code.
    const anew = await new Visitor(site.url).signIn("bob", PASSWORD);
    assert.is((await anew.submit({ code: codeFor(secret, 1) })).status, 429);
  });
});

plain("one address may guess at only so many logins, and a new password lifts a lockout", () =>
  withSite(
    { files: { "definitions/festi.yaml": `${ROLES}\nlimits: { signInAttempts: 1 }` }, accounts },
    async (site) => {
      const from = async (address, login, password = "wrong") =>
        (await new Visitor(site.url, { "X-Forwarded-For": address }).post("/login/", { login, password })).status;
      const logins = ["ann", ..."bcdefghij"];
      await Promise.all(logins.map((login, index) => from(`2001:db8::${index}`, login)));
      assert.equal(
        [await from("2001:db8:0:0:1::", "bob", PASSWORD), await from("2001:db8:1::", "bob", PASSWORD)],
        [429, 200],
      );
      assert.is(await from("192.0.2.1", "ann", PASSWORD), 429);
      await site.rpc()("store.update", ["festi_accounts", site.ids.ann, { password: "a new password" }]);
      assert.is(await from("192.0.2.1", "ann", "a new password"), 200);
    },
  ),
);

plain("codes are turned on with the password and a code, and off with a code, by an admin or by the command", () =>
  withSite({ files: { "definitions/festi.yaml": ROLES }, accounts }, async (site) => {
    const isOn = () => site.app.as(null, (ctx) => ctx.accounts.codes.isOn(site.ids.ann));
    const other = await site.signedIn("ann");
    const offer = await other.get("/account/codes/");
    const shown = offer.text(".secret");
    assert.match(offer.attributes("main img", "src")[0], "data:image/svg+xml");
    for (const [fields, name] of [
      [{ code: codeFor(shown), current: "wrong" }, "current"],
      [{ code: codeFor(shown, 9), current: PASSWORD }, "code"],
    ]) {
      const page = await offer.submit(fields);
      assert.equal(
        [page.attributes("[aria-invalid]", "name"), page.text(".secret"), await isOn()],
        [[name], shown, false],
      );
    }
    assert.is((await site.pages("ann").get("/account/codes/")).status, 403);
    assert.is(await codeOf(site.app.as("ann", (ctx) => ctx.execUrl("/account/codes/"))), "forbidden");

    const { secret, visitor } = await turnCodesOn(site, "ann");
    assert.not.ok(await isSignedIn(other));
    const page = await visitor.get("/account/codes/");
    assert.not.match(page.body, secret);
    await page.submit({ code: "123" });
    assert.ok(await isOn());
    await page.submit({ code: codeFor(secret) });
    assert.not.ok(await isOn());

    await turnCodesOn(site, "ann");
    await site.rpc()("store.action", ["festi_accounts", "resetCodes", [site.ids.ann]]);
    assert.not.ok(await isOn());
    await turnCodesOn(site, "ann");
    await mustRun(["user", "reset-codes", "ann", "--dir", site.dir], { env: { FESTI_DATABASE_URL: site.db.url } });
    assert.not.ok(await isOn());
  }),
);

plain("the second step's ticket cannot be made up, moved to another account, or kept past a new password", () =>
  withSite({ files: { "definitions/festi.yaml": ROLES }, accounts }, async (site) => {
    const { secret } = await turnCodesOn(site, "ann");
    const form = await new Visitor(site.url).signIn("ann", PASSWORD);
    const ticket = new Map(form.entries()).get("ticket");
    const [id, until, mark] = ticket.split(".");
    const wrong = ["", id, `${site.ids.bob}.${until}.${mark}`, `${id}.${Number(until) + 1}.${mark}`];
    for (const given of wrong) assert.is((await form.submit({ ticket: given, code: codeFor(secret) })).status, 401);
    await site.app.as(null, (ctx) => ctx.accounts.update(site.ids.ann, { password: "a new password" }));
    assert.is((await form.submit({ code: codeFor(secret) })).text(".error"), "That took too long. Sign in again.");
    assert.not.ok(await isSignedIn(form.visitor));
  }),
);

async function withProvider({ oidc, ...signIn }, work) {
  const provider = await startProvider();
  const own = { issuer: provider.url, ...CLIENT, redirectUri: "http://localhost/login/oidc/callback/", ...oidc };
  const settings = JSON.stringify({ roles: { clerk: "Clerk" }, signIn: { ...signIn, oidc: own } });
  const people = { "ann@example.com": accounts.ann, "off@example.com": { role: "clerk", disabled: true } };
  await withSite({ files: { "definitions/festi.json": settings }, accounts: people }, (site) => {
    async function begin(next = "/account/") {
      const visitor = new Visitor(site.url);
      const [link] = (await visitor.get(`/login/?next=${next}`)).attributes("main a.button", "href");
      const { headers } = await visitor.get(link, { follow: false });
      assert.match(headers.get("set-cookie"), /Path=\/login\/oidc\/callback\/; HttpOnly; SameSite=Lax/);
      return { visitor, back: provider.approve(headers.get("location")) };
    }
    async function signInWith(claims, next) {
      provider.claims = claims;
      const { visitor, back } = await begin(next);
      return visitor.get(back);
    }
    return work({ site, provider, begin, signInWith });
  }).finally(provider.close);
}

const ANN = { email: "Ann@example.com", email_verified: true };

plain("OpenID Connect signs in the account that the provider vouches for, and nobody else", () =>
  withProvider({}, async ({ site, provider, begin, signInWith }) => {
    assert.is((await signInWith(ANN)).path, "/account/");
    assert.is((await signInWith(ANN, "//elsewhere.example")).path, "/");
    provider.userinfo = ANN;
    assert.is((await signInWith({})).path, "/account/");
    provider.userinfo = {};

    const lies = [
      { email: ANN.email },
      { ...ANN, email_verified: false },
      { ...ANN, email: "\uFF41nn@example.com" },
      { ...ANN, email: "stranger@example.com" },
      { ...ANN, email: "off@example.com" },
      { ...ANN, aud: "another client" },
      { ...ANN, iss: "http://localhost/other" },
      { ...ANN, nonce: "an old one" },
      { ...ANN, exp: 1 },
      {},
    ];
    for (const claims of lies) {
      const page = await signInWith(claims);
      assert.equal([page.status, page.visitor.cookies.has("festi_session")], [403, false], JSON.stringify(claims));
    }
    provider.forges = true;
    assert.is((await signInWith(ANN)).status, 403);
    provider.forges = false;

    // A link that one browser has earned does not sign in another.
    const [mine, theirs] = [await begin(), await begin()];
    for (const visitor of [new Visitor(site.url), theirs.visitor])
      assert.is((await visitor.get(mine.back)).status, 403);
    assert.is((await mine.visitor.get(mine.back)).path, "/account/");
    assert.not.match(site.logged.join(), CLIENT.clientSecret);

    const { secret } = await turnCodesOn(site, "ann@example.com");
    const form = await signInWith(ANN);
    assert.not.ok(await isSignedIn(form.visitor));
    assert.is((await form.submit({ code: codeFor(secret) })).path, "/account/");
  }),
);

plain("a provider may be the only way in, name the login by another claim, and have accounts made", () =>
  withProvider(
    { password: false, oidc: { loginClaim: "name", role: "clerk", caption: "Staff", scope: "staff" } },
    async ({ site, signInWith }) => {
      const visitor = new Visitor(site.url);
      const form = await visitor.get("/login/");
      assert.equal([form.texts("main a.button"), form.attributes("main input", "name")], [["Staff"], []]);
      assert.match(
        (await visitor.get("/login/oidc/", { follow: false })).headers.get("location"),
        "scope=openid+staff&",
      );
      assert.is((await visitor.post("/login/", { login: "ann@example.com", password: PASSWORD })).status, 403);
      const page = await signInWith({ name: "newcomer" });
      assert.equal([page.text(".user-menu p"), page.attributes("[type=password]", "name")], ["Clerk", []]);
    },
  ),
);

plain("a provider that is down is a 503, and settings that could not work are refused", async () => {
  await withProvider({}, async ({ site, provider }) => {
    provider.close();
    assert.is((await new Visitor(site.url).get("/login/oidc/")).status, 503);
  });
  const problems = await problemsOf({
    "definitions/festi.yaml": `
      signIn:
        oidc: { issuer: "https://id.example", clientId: a, redirectUri: "https://a.example/login/oidc/callback/", role: x }`,
  });
  assert.match(problems.join(), 'role "x" is not under "roles"');
  assert.match(
    (await problemsOf({ "definitions/festi.yaml": "signIn: { password: false }" }))[0],
    "nobody could sign in",
  );
});

plain.run();
