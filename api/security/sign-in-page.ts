import { createHash } from 'node:crypto';
import type { FastifyReply } from 'fastify';

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 22rem; margin: 20vh auto 0; padding: 0 1rem; }
form { display: grid; gap: 0.5rem; }
input, button { font: inherit; padding: 0.5rem 0.75rem; border: 1px solid GrayText; border-radius: 0.4rem; }
button { background: #2557d6; border-color: transparent; color: white; cursor: pointer; }
[role='alert'] { color: light-dark(#b3261e, #ffb4ab); margin: 0; }
`;

const STYLE_HASH = createHash('sha256').update(STYLE).digest('base64');
const POLICY = `default-src 'none'; style-src 'sha256-${STYLE_HASH}'; form-action 'self'; frame-ancestors 'none'`;

/** The form has no action: it posts to the page's own address, so the view that was asked for is kept. */
function signInPage(wrongToken: boolean): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sign in to Tagpulse</title>
<style>${STYLE}</style>
<main>
  <h1>Tagpulse</h1>
  <p>Enter the token that this service was started with, or its read-only token.</p>
  <form method="post">
    <label for="token">Token</label>
    <input id="token" name="token" type="password" autocomplete="current-password" required autofocus>
    ${wrongToken ? '<p role="alert">That token is not right.</p>' : ''}
    <button>Sign in</button>
  </form>
</main>
</html>`;
}

export function sendSignInPage(reply: FastifyReply, { wrongToken }: { wrongToken: boolean }): FastifyReply {
  return reply
    .code(401)
    .headers({ 'content-security-policy': POLICY, 'cache-control': 'no-store', 'www-authenticate': 'Bearer' })
    .type('text/html; charset=utf-8')
    .send(signInPage(wrongToken));
}
