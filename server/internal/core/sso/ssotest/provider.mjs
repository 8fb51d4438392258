// An OpenID Connect provider on loopback, which takes anyone's word for who they are.
// Its arguments are one client's id, secret and redirect URI. It prints its issuer, and ends with its input.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";

const [client_id, client_secret, redirect] = process.argv.slice(1);
const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const issuer = `http://127.0.0.1:${server.address().port}`;

const provider = new Provider(issuer, {
  clients: [{ client_id, client_secret, redirect_uris: [redirect] }],
  claims: { openid: ["sub", "amr"], email: ["email"], profile: ["name"] },
  conformIdTokenClaims: false,
  features: { devInteractions: { enabled: false } },
  findAccount: (_, login) => ({ accountId: login, claims: () => ({ sub: login, email: login }) }),
  pkce: { required: () => true },
  renderError: (context, said) => (context.body = said),
});

async function interact(request, reply) {
  const { prompt, session } = await provider.interactionDetails(request, reply);
  if (prompt.name === "consent") {
    const grant = new provider.Grant({ accountId: session.accountId, clientId: client_id });
    grant.addOIDCScope("openid email profile");
    return provider.interactionFinished(request, reply, { consent: { grantId: await grant.save() } });
  }
  if (request.method === "GET") {
    reply.setHeader("Content-Type", "text/html");
    return reply.end(`<h1>Example provider</h1><form method="post"><label>Login <input name="login"></label><button>Go</button></form>`);
  }
  const login = new URLSearchParams(await text(request)).get("login");
  const result = login ? { login: { accountId: login, amr: ["pwd", "mfa"] } } : { error: "access_denied" };
  return provider.interactionFinished(request, reply, result);
}

const protocol = provider.callback();
server.on("request", (request, reply) => (request.url.startsWith("/interaction/") ? interact : protocol)(request, reply));
process.stdin.resume().on("end", () => process.exit());
process.stdout.write(`issuer ${issuer}\n`);
