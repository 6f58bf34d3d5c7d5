import { DAY, HOUR, MINUTE } from '../../../core/base/time.ts';

/** The offset from UTC, in milliseconds, that holds at a time on the zone's own clocks. */
export type Zone = (wallTime: number) => number;

/** Hours east of UTC. Where a name is shared, the first is the one most often meant. */
const ABBREVIATIONS: Array<[names: string, ...hours: number[]]> = [
  ['Z UT UTC GMT WET', 0],
  ['CET MET MEZ WEST WAT', 1],
  ['CEST MEST MESZ EET SAST CAT', 2],
  ['EEST MSK EAT TRT IDT', 3],
  ['IRST', 3.5],
  ['GST MSD', 4],
  ['PKT', 5],
  ['NPT', 5.75],
  ['ICT WIB', 7],
  ['HKT SGT MYT PHT AWST WITA', 8],
  ['JST KST WIT', 9],
  ['ACST', 9.5],
  ['AEST CHST', 10],
  ['ACDT', 10.5],
  ['AEDT', 11],
  ['NZST', 12],
  ['NZDT', 13],
  ['BRST', -2],
  ['NDT', -2.5],
  ['ADT BRT ART CLST UYT', -3],
  ['NST', -3.5],
  ['EDT CLT VET', -4],
  ['EST CDT COT PET', -5],
  ['MDT', -6],
  ['MST PDT', -7],
  ['AKDT', -8],
  ['AKST HDT', -9],
  ['HST', -10],
  ['PST', -8, 8],
  ['CST', -6, 8],
  ['AST', -4, 3],
  ['BST', 1, 6],
  ['IST', 5.5, 1, 2],
];
const OFFSETS = new Map(
  ABBREVIATIONS.flatMap(([names, ...hours]) =>
    names.split(' ').map((name) => [name, hours.map((hour) => hour * HOUR)] as const),
  ),
);

/** Names from Windows and Rails, and everyday ones, that `Intl` does not give. */
const ALIASES = new Map([
  ['et', 'America/New_York'],
  ['ct', 'America/Chicago'],
  ['mt', 'America/Denver'],
  ['pt', 'America/Los_Angeles'],
  ['eastern time', 'America/New_York'],
  ['central time', 'America/Chicago'],
  ['mountain time', 'America/Denver'],
  ['pacific time', 'America/Los_Angeles'],
  ['coordinated universal time', 'UTC'],
  ['gmt standard time', 'UTC'],
  ['gmt daylight time', '+01:00'],
  ['gmt summer time', '+01:00'],
  ['w. europe standard time', '+01:00'],
  ['w. europe daylight time', '+02:00'],
  ['central europe standard time', '+01:00'],
  ['central europe daylight time', '+02:00'],
  ['romance standard time', '+01:00'],
  ['romance daylight time', '+02:00'],
  ['se asia standard time', '+07:00'],
  ['tokyo standard time', '+09:00'],
]);

const NUMERIC_OFFSET = /^(?:utc|gmt)? ?([+\-−]) ?(\d\d?)(?::?(\d\d)(?::00)?)?(?: \(?[a-z][a-z .]*\)?)?$/i;
const CACHE_SIZE = 20_000;

export function abbreviationOffsets(name: string): readonly number[] | undefined {
  return OFFSETS.get(name.toUpperCase());
}

function numericOffset(name: string): number | undefined {
  const [, sign, hours, minutes = 0] = NUMERIC_OFFSET.exec(name) ?? [];
  if (!sign || +hours > 14 || +minutes > 59) return undefined;
  return (sign === '+' ? 1 : -1) * (+hours * HOUR + +minutes * MINUTE);
}

function zoneNamer(timeZone: string, style: 'long' | 'longOffset'): (time: number) => string {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: style });
  return (time) => format.formatToParts(time).find((part) => part.type === 'timeZoneName')?.value ?? '';
}

function offsetFinder(timeZone: string): (time: number) => number {
  const nameAt = zoneNamer(timeZone, 'longOffset');
  return (time) => numericOffset(nameAt(time).slice(0, 9)) ?? 0;
}

function regionZone(timeZone: string): Zone {
  const offsetAt = offsetFinder(timeZone);
  const offsetsAround = new Map<number, [before: number, after: number]>();
  return (wallTime) => {
    const day = Math.floor(wallTime / DAY);
    if (offsetsAround.size > CACHE_SIZE) offsetsAround.clear();
    const around = offsetsAround.get(day) ?? [offsetAt((day - 1) * DAY), offsetAt((day + 2) * DAY)];
    offsetsAround.set(day, around);
    const [before, after] = around;
    // A repeated or skipped hour takes the earlier offset, as in JavaScript's own dates.
    if (before === after || offsetAt(wallTime - before) === before) return before;
    return offsetAt(wallTime - after) === after ? after : before;
  };
}

let longNames: Map<string, number> | undefined;

/** Names such as "Pacific Daylight Time". Listing them is slow, so it waits for a file that has one. */
function longNameOffset(name: string): number | undefined {
  if (!longNames) {
    longNames = new Map();
    for (const timeZone of Intl.supportedValuesOf('timeZone')) {
      const nameAt = zoneNamer(timeZone, 'long');
      for (const time of [Date.UTC(2022, 0, 15), Date.UTC(2022, 6, 15)]) {
        const key = nameAt(time).toLowerCase();
        if (!longNames.has(key)) longNames.set(key, offsetFinder(timeZone)(time));
      }
    }
  }
  return longNames.get(name);
}

function lookUp(written: string): Zone | undefined {
  const key = written.toLowerCase().replace(/ \(us & canada\)$/, '');
  const name = ALIASES.get(key) ?? written;
  const offset =
    numericOffset(name) ??
    abbreviationOffsets(name)?.[0] ??
    (/^[a-z &.-]{3,40} time$/.test(key) && name === written ? longNameOffset(key) : undefined);
  if (offset !== undefined) return () => offset;
  if (!/^[a-z]+(\/[\w+-]+){1,2}$/i.test(name)) return undefined;
  try {
    return regionZone(name);
  } catch {
    return undefined;
  }
}

const zones = new Map<string, Zone | undefined>();

/** By offset, abbreviation, IANA name or English name. */
export function findZone(name: string): Zone | undefined {
  if (name.length > 100) return undefined;
  if (!zones.has(name)) {
    if (zones.size > 1000) zones.clear();
    zones.set(name, lookUp(name));
  }
  return zones.get(name);
}
