import type { Column } from './column.ts';
import { isMissing } from './shapes.ts';

/** Tells a post that is only a picture from a row that has lost its text. */
export interface PictureTest {
  /** The columns that it looks at. */
  columns: number[];
  isPicture(cells: readonly string[]): boolean;
}

const MEDIA = /^(?:images?|img|photos?|pics?|pictures?|media|videos?|gif|stickers?|attachments?|thumbnail|file)$/;
const OF_THE_AUTHOR = /^(?:user|author|owner|profile|avatar)/;
const MEDIA_KIND = /photo|image|picture|video|sticker|gif|album|carousel|sidecar|reel|^message$/i;
const NONE = /^(?:false|no|0|0\.0|\[\]|\{\})$/i;
const MOST_COLUMNS = 8;

export function pictureTest(text: Column, others: readonly Column[]): PictureTest {
  // A caption belongs to a picture by its nature.
  if (text.says(/^(?:caption|desc)$/)) return { columns: [], isPicture: () => true };
  const own = others.filter((column) => !column.says(OF_THE_AUTHOR));
  const kinds = own.filter(({ words }) => words.at(-1) === 'type').slice(0, MOST_COLUMNS);
  // An address of its own shows that the post exists, whatever it holds.
  const isAddress = (column: Column): boolean => column.says(/^(?:url|permalink|link)$/) && column.uniqueness > 0.9;
  const proofs = own.filter((column) => column.says(MEDIA) || isAddress(column)).slice(0, MOST_COLUMNS);
  return {
    columns: [...kinds, ...proofs].map(({ index }) => index),
    isPicture: (cells) =>
      kinds.some(({ index }) => MEDIA_KIND.test(cells[index])) ||
      proofs.some(({ index }) => !isMissing(cells[index].trim()) && !NONE.test(cells[index])),
  };
}
