import { fromWallClock } from './time-zone';

/** `2026-01-31T12:00:00.000000Z`: UTC to the microsecond, so that instants sort as text. */
export type Instant = string;

/** What a written datetime covers: a day, a millisecond or a microsecond. `end` is excluded. */
export interface Period {
  readonly start: Instant;
  readonly end: Instant;
}

const DAY = 86_400_000;
const EARLIEST = Date.parse('0001-01-01T00:00:00Z');
const LATEST = Date.parse('9999-12-31T23:59:59.999Z');

// The space before an offset is a "+" that was not escaped. Offsets of hours alone, or with seconds, are PostgreSQL's.
const DATETIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d|60)(?:\.(\d+))?)?(?:(Z)|([+ -])([01]\d|2[0-3])(?::?([0-5]\d))?(?::([0-5]\d))?)?)?$/i;

/** Midnight UTC of a real day written `YYYY-MM-DD`. */
export function parseDay(text: string): number | undefined {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return undefined;
  const time = Date.parse(text);
  return time >= EARLIEST && new Date(time).getUTCDate() === Number(text.slice(8)) ? time : undefined;
}

/** The start of a written datetime. A date alone also gives the end of its day; a time gives its fractional digits. */
function readTime(text: string, timeZone: string): { time: number; dayEnd?: number; digits: string } | undefined {
  const [, date = '', hour, minute, second = '0', fraction = '', utc, sign, ...offset] = DATETIME.exec(text) ?? [];
  const day = parseDay(date);
  if (day === undefined) return undefined;
  if (hour === undefined)
    return { time: fromWallClock(day, timeZone), dayEnd: fromWallClock(day + DAY, timeZone), digits: '' };

  const digits = fraction.padEnd(6, '0');
  const wallClock = day + milliseconds(hour, minute, second) + Number(digits.slice(0, 3));
  const time =
    utc || sign ? wallClock - (sign === '-' ? -1 : 1) * milliseconds(...offset) : fromWallClock(wallClock, timeZone);
  return { time, digits };
}

/**
 * Whether a datetime's offset or zone moves it out of the years 1 to 9999. A filter can clamp such a value, but a write
 * would lose it.
 */
export function isBeyondYears(text: string, timeZone: string): boolean {
  const time = /^(0001|9999)/.test(text) ? readTime(text, timeZone)?.time : undefined;
  return time !== undefined && (time < EARLIEST || time > LATEST);
}

export function parsePeriod(text: string, timeZone: string): Period | undefined {
  const read = readTime(text, timeZone);
  if (!read) return undefined;
  const { time, dayEnd, digits } = read;
  if (dayEnd !== undefined) return { start: instantAt(time), end: instantAt(dayEnd) };
  if (!/[1-9]/.test(digits.slice(3))) return millisecondAt(time);

  const microseconds = Number(digits.slice(3, 6));
  const end = instantAt(time, microseconds + 1);
  // No database stores less than a microsecond, so a finer value gives an empty period, which equals no stored value.
  return { start: /[1-9]/.test(digits.slice(6)) ? end : instantAt(time, microseconds), end };
}

export function millisecondAt(time: number): Period {
  return { start: instantAt(time), end: instantAt(time + 1) };
}

/** Clamped to the years that every database can compare. */
export function instantAt(time: number, microseconds = 0): Instant {
  if (microseconds >= 1000) return instantAt(time + 1);
  if (time > LATEST) return instantAt(LATEST, 999);
  return `${new Date(Math.max(time, EARLIEST)).toISOString().slice(0, 23)}${String(microseconds).padStart(3, '0')}Z`;
}

export function dateOf(instant: Instant): Date {
  return new Date(`${instant.slice(0, 23)}Z`);
}

function milliseconds(hours = '0', minutes = '0', seconds = '0'): number {
  return ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
}
