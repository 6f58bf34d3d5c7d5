import { Markup, markup } from './markup.ts';

export interface Page {
  title: string;
  style: Markup;
  /** The content security policy, which is written as it is. */
  policy: string;
  body: Markup;
}

/** One page with no script and nothing to fetch, so it can be mailed or archived. */
export function htmlPage({ title, style, policy, body }: Page): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
<title>${title}</title><style>${style}</style></head>
<body><main><h1>${title}</h1>${body}</main></body></html>
`.source;
}
