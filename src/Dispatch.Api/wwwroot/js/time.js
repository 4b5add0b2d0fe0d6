// @ts-check
// Every time in the console is written in one zone, which the user chooses, and carries its offset from UTC.

const ZONE_ITEM = 'dispatch.timeZone';

/** Raises change when another zone has been chosen. */
export const zoneChoice = new EventTarget();

let clock = clockIn(localStorage.getItem(ZONE_ITEM) ?? undefined) ?? clockIn(undefined);

/** @param {string | undefined} timeZone The browser's own if undefined. @returns Nothing for a zone that the browser does not know. */
function clockIn(timeZone) {
  try {
    return new Intl.DateTimeFormat('en-US', {
      timeZone, timeZoneName: 'longOffset', hourCycle: 'h23',
      year: 'numeric', month: '2-digit', day: '2-digit', hour: '2-digit', minute: '2-digit', second: '2-digit',
    });
  } catch {
    return undefined;
  }
}

/** Such as Europe/Berlin. */
export const zone = () => clock?.resolvedOptions().timeZone ?? 'UTC';

/** Whether choosing it would change anything. One zone can have several names. @param {string} name */
export const isOtherZone = name => ![undefined, zone()].includes(clockIn(name)?.resolvedOptions().timeZone);

/** @param {string} name */
export function chooseZone(name) {
  clock = clockIn(name) ?? clock;
  localStorage.setItem(ZONE_ITEM, zone());
  zoneChoice.dispatchEvent(new Event('change'));
}

/** @param {string | number} instant */
export function timeParts(instant) {
  const parts = Object.fromEntries((clock?.formatToParts(new Date(instant)) ?? []).map(part => [part.type, part.value]));
  return {
    date: `${parts.year}-${parts.month}-${parts.day}`,
    time: `${parts.hour}:${parts.minute}`,
    second: parts.second,
    offset: parts.timeZoneName.replace('GMT', 'UTC').replace('+00:00', ''),
  };
}

/** As 2026-03-29 14:05:09 UTC+02:00. @param {string | number} instant */
export function toTheSecond(instant) {
  const { date, time, second, offset } = timeParts(instant);
  return `${date} ${time}:${second} ${offset}`;
}

/** As 2026-03-29 14:00 UTC+02:00. The offset tells apart the two hours of one name when the clocks go back. @param {string} instant */
export function toTheMinute(instant) {
  const { date, time, offset } = timeParts(instant);
  return `${date} ${time} ${offset}`;
}
