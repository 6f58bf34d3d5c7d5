import {
  DuckDBDecimalValue,
  type DuckDBType,
  DuckDBTypeId,
  type DuckDBValue,
  type Json,
  JsonDuckDBValueConverter,
} from '@duckdb/node-api';
import { toIso } from '../../../core/base/time.ts';

const NANOSECONDS_BY_TYPE = new Map<DuckDBTypeId, [field: string, nanoseconds: bigint]>([
  [DuckDBTypeId.TIMESTAMP_S, ['seconds', 1_000_000_000n]],
  [DuckDBTypeId.TIMESTAMP_MS, ['millis', 1_000_000n]],
  [DuckDBTypeId.TIMESTAMP, ['micros', 1000n]],
  [DuckDBTypeId.TIMESTAMP_TZ, ['micros', 1000n]],
  [DuckDBTypeId.TIMESTAMP_NS, ['nanos', 1n]],
]);
const MILLISECOND = 1_000_000n;
const LATEST_DATE = 8.64e15;

/** With milliseconds, and finer digits only if there are any. */
function isoTime(nanoseconds: bigint): string | undefined {
  const finer = ((nanoseconds % MILLISECOND) + MILLISECOND) % MILLISECOND;
  const time = Number((nanoseconds - finer) / MILLISECOND);
  if (Math.abs(time) > LATEST_DATE) return undefined;
  return toIso(time).replace(
    'Z',
    `${String(finer)
      .padStart(6, '0')
      .replace(/(000)+$/, '')}Z`,
  );
}

/** As DuckDB's own JSON, but a number stays a number wherever a double holds it, and times are ISO 8601. */
export function toJsonValue(value: DuckDBValue, type: DuckDBType): Json {
  if (value === null) return null;
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value instanceof DuckDBDecimalValue) {
    const digits = String(value.value).replace(/^-|0+$/g, '').length;
    const number = Number(String(value));
    return digits <= 15 && Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : String(value);
  }
  if (type.typeId === DuckDBTypeId.INTERVAL) return String(value);
  const unit = NANOSECONDS_BY_TYPE.get(type.typeId);
  if (!unit) return JsonDuckDBValueConverter(value, type, toJsonValue);
  const stamp = value as unknown as Record<string, bigint>;
  return (stamp.isFinite && isoTime(stamp[unit[0]] * unit[1])) || String(value);
}
