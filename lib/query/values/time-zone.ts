const DAY = 86_400_000;

// Zones come from the app's options, never from clients, so this stays small.
const formats = new Map<string, Intl.DateTimeFormat>();

function offsetAt(time: number, timeZone: string): number {
  let format = formats.get(timeZone);
  if (!format)
    formats.set(timeZone, (format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })));
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+−-])(\d+):(\d+)(?::(\d+))?/.exec(format.format(time)) ?? [];
  return (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

export function isTimeZone(name: string): boolean {
  try {
    offsetAt(0, name);
    return true;
  } catch {
    return false;
  }
}

/**
 * The moment at which a zone's clocks show `wallClock` (given as if it were UTC). A time that occurs twice means the
 * first; one that is skipped moves forward by the gap.
 */
export function fromWallClock(wallClock: number, timeZone: string): number {
  if (timeZone === 'UTC') return wallClock;
  const before = offsetAt(wallClock - DAY, timeZone);
  const after = offsetAt(wallClock + DAY, timeZone);
  const offset = [before, after].find((candidate) => offsetAt(wallClock - candidate, timeZone) === candidate);
  return wallClock - (offset ?? before);
}
