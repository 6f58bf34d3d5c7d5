import type { OffsetMove } from '../core/ports/store.ts';

// Both stores keep a partition's counted lines beside its offset, under a negative number.

export function linesKey(partition: number): number {
  return -1 - partition;
}

/** Each number that a commit must find unchanged, with its new value. */
export function storedMoves(moves: readonly OffsetMove[]): Array<{ key: number; from: number; to: number }> {
  return moves.flatMap(({ partition, from, to, fromLine = 0, toLine = 0 }) => [
    { key: partition, from, to },
    { key: linesKey(partition), from: fromLine, to: toLine },
  ]);
}
