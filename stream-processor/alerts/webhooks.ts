import { createHash } from 'node:crypto';
import { withinTime } from '../../core/async/signals.ts';
import { rootMessageOf } from '../../core/base/errors.ts';
import { SECOND, toIso } from '../../core/base/time.ts';
import { type Alert, alertLink, alertMessage } from '../../core/documents/alert-records.ts';
import type { AlertStory, WireAlert } from '../../core/wire/alerts.ts';

const TIMEOUT_MS = 10 * SECOND;
const EXAMPLE_LENGTH = 280;

/** Slack pings through `<!channel>` and `<@user>`; Mattermost and Discord also through a bare `@name`. */
export function harmless(text: string): string {
  const escaped = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return escaped.replaceAll('@', '@\u200b').replace(/[\s\p{Cc}]+/gu, ' ');
}

export function excerpt(text: string): string {
  return harmless(text.length > EXAMPLE_LENGTH ? `${text.slice(0, EXAMPLE_LENGTH).toWellFormed()}…` : text);
}

export function linkTo(publicUrl: string, path: string): string {
  return publicUrl.replace(/\/$/, '') + path;
}

/** The fields that Slack reads. Users' text in the lines must be harmless already. */
export function chatMessage(lines: readonly string[], link: string): object {
  const text = [...lines, `<${link.replaceAll('&', '&amp;')}|Open in Tagpulse>`].join('\n');
  return { text, unfurl_links: false, unfurl_media: false };
}

function storyLine({ share, posts, copyBurst, title }: AlertStory): string {
  const part = `${Math.round(100 * Math.min(1, share))}% of the change, ${posts} ${posts === 1 ? 'post' : 'posts'}`;
  return `• ${part}${copyBurst ? ', copies from few authors' : ''}: ${excerpt(title.text)}`;
}

/** Slack shows `text`. `alert` is for programs, and holds nothing that a post's author wrote. */
export function webhookBody(
  alert: Alert,
  { stories, examples }: Pick<WireAlert, 'stories' | 'examples'>,
  publicUrl: string,
): object {
  const { id, kind, stream, tagId, posts, value, baseline } = alert;
  const [from, to] = [toIso(alert.from), toIso(alert.to)];
  const link = linkTo(publicUrl, alertLink(alert));
  const lines = [
    harmless(`${alertMessage(alert)} in ${stream} at ${to}`),
    ...(stories ?? []).map(storyLine),
    ...examples.map(({ text }) => `> ${excerpt(text)}`),
  ];
  return {
    ...chatMessage(lines, link),
    alert: {
      id,
      kind,
      stream,
      tagId,
      from,
      to,
      posts,
      value,
      baseline,
      link,
      stories: stories?.map(({ title, ...figures }) => figures),
    },
  };
}

export interface WebhookFailure {
  reason: string;
  canRetry: boolean;
  waitMs?: number;
}

/** A webhook's path is its secret, so only its origin is ever logged, and only a hash stored. */
export class Webhook {
  readonly origin: string;
  readonly fingerprint: string;
  readonly #url: URL;

  constructor(url: URL) {
    this.#url = url;
    this.origin = url.origin;
    this.fingerprint = createHash('sha256').update(url.href).digest('hex').slice(0, 12);
  }

  async post(id: string, body: object, parent: AbortSignal): Promise<WebhookFailure | undefined> {
    const headers = { 'content-type': 'application/json', 'idempotency-key': id, 'user-agent': 'tagpulse' };
    try {
      const response = await withinTime(TIMEOUT_MS, parent, (signal) =>
        fetch(this.#url, { method: 'POST', headers, body: JSON.stringify(body), redirect: 'manual', signal }),
      );
      if (response.ok) return undefined;
      const { status } = response;
      const waitMs = Number(response.headers.get('retry-after')) * SECOND || undefined;
      return { reason: `it answered ${status}`, canRetry: status >= 500 || status === 429 || status === 408, waitMs };
    } catch (error) {
      return { reason: rootMessageOf(error), canRetry: true };
    }
  }
}
