import { TagpulseError } from '../base/errors.ts';
import type { Catalog, Segment } from '../ports/catalog.ts';
import type { Logger } from '../ports/logger.ts';
import { keyOf } from './keys.ts';

export interface Damage {
  segment: Segment;
  /** Follows the file's name, as in "is missing". */
  reason: string;
}

export function fileOf({ stream, name }: Segment): string {
  return keyOf('segments', stream, name);
}

/** Work that failed because of these segments, and can go on without them. */
export class DamageError extends TagpulseError {
  readonly damages: readonly Damage[];

  constructor(damages: readonly Damage[], cause?: unknown) {
    super('unavailable', `The archive file ${fileOf(damages[0].segment)} ${damages[0].reason}`, { cause });
    this.damages = damages;
  }
}

/** Marks the entries. The files stay where they are, and one that is restored is taken back. */
export async function setAside(catalog: Catalog, damages: readonly Damage[], logger: Logger): Promise<void> {
  const listed = new Map((await catalog.segments()).map((segment) => [segment.name, segment]));
  for (const { segment, reason } of damages) {
    const entry = listed.get(segment.name);
    if (!entry || entry.damage) continue;
    const change = { stream: entry.stream, removeSegments: [entry], addSegments: [{ ...entry, damage: reason }] };
    if (!(await catalog.changeCatalog(change))) continue;
    const file = fileOf(entry);
    logger.error(
      `The archive file ${file} ${reason}. It is set aside: restore it from a backup to get its posts back.`,
      {
        file,
        stream: entry.stream,
        posts: entry.rows,
      },
    );
  }
}
