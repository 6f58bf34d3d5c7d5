import { formatSpan, plural } from '../format.ts';
import { ALL_POSTS } from '../state/all-posts.ts';
import type { Board } from '../state/board.ts';
import type { Span } from '../timeline/range.ts';
import { whyUnknown } from '../timeline/unknown.ts';

const MOST_NAMES = 3;

export interface Band extends Span {
  note: string;
}

/** The time on the chart for which tags were not counted in full. Tags that share a period share its band. */
export function unknownBands({ charted }: Board): Band[] {
  const groups = new Map<string, Span & { why: string; names: string[] }>();
  for (const { tag, unknown } of charted) {
    for (const { from, to, reason } of unknown) {
      const why = whyUnknown(reason, tag === ALL_POSTS);
      const key = `${from} ${to} ${why}`;
      groups.set(key, { from, to, why, names: [...(groups.get(key)?.names ?? []), tag.name] });
    }
  }
  return [...groups.values()].map(({ from, to, why, names }) => {
    const who = names.length > MOST_NAMES ? plural(names.length, 'tag') : names.map((name) => `“${name}”`).join(', ');
    return {
      from,
      to,
      note: `${who} ${names.length === 1 ? 'was' : 'were'} not counted in full for ${formatSpan(from, to)}: ${why}.`,
    };
  });
}
