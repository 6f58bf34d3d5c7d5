import { formatSpan, plural } from '../format.ts';
import type { Board } from '../state/board.ts';
import type { Span } from '../timeline/range.ts';
import { WHY_UNKNOWN } from '../timeline/unknown.ts';

const MOST_NAMES = 3;

export interface Band extends Span {
  note: string;
}

/** The time on the chart for which tags were not counted in full. Tags that share a period share its band. */
export function unknownBands({ charted }: Board): Band[] {
  const groups = new Map<string, Span & { why: string; names: string[] }>();
  for (const { tag, unknown } of charted) {
    for (const { from, to, reason } of unknown) {
      const key = `${from} ${to} ${reason}`;
      groups.set(key, { from, to, why: WHY_UNKNOWN[reason], names: [...(groups.get(key)?.names ?? []), tag.name] });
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
