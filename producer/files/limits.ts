const MB = 1024 * 1024;

export const FILE_LIMITS = {
  /** In characters, for a row of a table. */
  rowLength: MB,
  /** In characters. One value may be a whole page of posts. */
  jsonValueLength: 16 * MB,
  jsonDepth: 64,
  /** In one such value. A list at the top of a file has no limit. */
  jsonPageRecords: 500_000,
  /** Longer values inside each other. Each level is scanned up to that length. */
  longWrappers: 8,
  columns: 2000,
  /** A workbook keeps its texts in one table, which must be held in memory. */
  sharedStringBytes: 256 * MB,
  /** How far back zstd data may refer. fzstd reads 25 bits of an offset, and past that gives wrong bytes unawares. */
  zstdWindowBytes: 64 * MB,
  /** For DuckDB, while it reads a Parquet file. */
  parquetMemoryBytes: 1024 * MB,
  zipEntries: 200_000,
  /** For uploads. Text packs about 3 to 30 times; the most that deflate can do is about 1,000. */
  packingRatio: 500,
} as const;
