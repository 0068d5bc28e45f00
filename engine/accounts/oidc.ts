// Signs people in through an OpenID Connect provider: the code flow with PKCE. The library loads with the first of them.
import { createHmac } from "node:crypto";
import type { Configuration } from "openid-client";
import type { ProjectDefinition } from "../definitions/types.ts";

export type OidcSettings = NonNullable<NonNullable<ProjectDefinition["signIn"]>["oidc"]>;

const TIMEOUT_SECONDS = 10;

/** All three come from one secret that the browser keeps, so any replica can finish what another began. */
function checksOf(secret: string) {
  const derive = (purpose: string): string => createHmac("sha256", secret).update(purpose).digest("base64url");
  return { expectedState: derive("state"), expectedNonce: derive("nonce"), pkceCodeVerifier: derive("verifier") };
}

export class Oidc {
  readonly settings: OidcSettings;
  #configuration: Promise<Configuration> | undefined;

  constructor(settings: OidcSettings) {
    this.settings = settings;
  }

  /** Where to send the browser. */
  async addressFor(secret: string): Promise<string> {
    const { buildAuthorizationUrl, calculatePKCECodeChallenge } = await import("openid-client");
    const { expectedState, expectedNonce, pkceCodeVerifier } = checksOf(secret);
    return buildAuthorizationUrl(await this.#discover(), {
      redirect_uri: this.settings.redirectUri,
      scope: [...new Set(["openid", ...(this.settings.scope ?? "email profile").split(" ")])].join(" "),
      state: expectedState,
      nonce: expectedNonce,
      code_challenge: await calculatePKCECodeChallenge(pkceCodeVerifier),
      code_challenge_method: "S256",
    }).href;
  }

  /** The login that the provider vouches for, given the query that the browser came back with. Throws why there is none. */
  async loginFor(secret: string, query: URLSearchParams): Promise<string> {
    const { authorizationCodeGrant, fetchUserInfo } = await import("openid-client");
    const { redirectUri, loginClaim = "email" } = this.settings;
    const configuration = await this.#discover();
    const tokens = await authorizationCodeGrant(configuration, new URL(`?${query}`, redirectUri), checksOf(secret));
    let claims: Readonly<Record<string, unknown>> = tokens.claims() ?? {};
    // OpenID Connect Core §5.4: in this flow a provider may keep all but the subject for its userinfo endpoint.
    if (claims[loginClaim] === undefined && configuration.serverMetadata().userinfo_endpoint) {
      claims = await fetchUserInfo(configuration, tokens.access_token, String(claims.sub));
    }
    const login = claims[loginClaim];
    if (typeof login !== "string") throw new Error(`the provider sends no "${loginClaim}" claim`);
    // Some providers let anyone type any address.
    if (loginClaim === "email" && String(claims.email_verified) !== "true")
      throw new Error("the email is not verified");
    // Logins are compared in this form, in which a look-alike would become someone else's.
    if (login !== login.trim().normalize("NFKC"))
      throw new Error(`the "${loginClaim}" claim has look-alike characters`);
    return login;
  }

  #discover(): Promise<Configuration> {
    const discover = async (): Promise<Configuration> => {
      const client = await import("openid-client");
      const { issuer, clientId, clientSecret } = this.settings;
      const url = new URL(issuer);
      // The schema allows plain HTTP on localhost alone.
      const execute = [
        client.enableNonRepudiationChecks,
        ...(url.protocol === "http:" ? [client.allowInsecureRequests] : []),
      ];
      const authenticate: Parameters<typeof client.discovery>[3] = (server, ...rest) => {
        const takesPost = server.token_endpoint_auth_methods_supported?.includes("client_secret_post");
        const withSecret = takesPost ? client.ClientSecretPost : client.ClientSecretBasic;
        return (clientSecret === undefined ? client.None() : withSecret(clientSecret))(server, ...rest);
      };
      return client.discovery(url, clientId, undefined, authenticate, { execute, timeout: TIMEOUT_SECONDS });
    };
    this.#configuration ??= discover().catch((error) => {
      this.#configuration = undefined;
      throw error;
    });
    return this.#configuration;
  }
}
