// Times as the person reads and types them: by the clock when the start is known, and otherwise
// from the start of the recording.

const DAY = 86400;
const TICK_SECONDS = [
  1,
  2,
  5,
  10,
  15,
  30,
  60,
  120,
  300,
  600,
  900,
  1800,
  3600,
  7200,
  10800,
  21600,
  43200,
  DAY,
  2 * DAY,
  7 * DAY,
];

/** @param {number} value */
const twoDigits = (value) => String(Math.floor(value)).padStart(2, '0');

/** @param {number} seconds */
export function durationText(seconds) {
  if (seconds < 120) return `${+seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${+(seconds / 60).toFixed(1)} min` : `${+(seconds / 3600).toFixed(1)} h`;
}

export class Clock {
  /** @param {import('./api.js').Description} about */
  constructor(about) {
    this.about = about;
    this.start = about.startSeconds ?? 0;
    this.showsDays = about.epochs * about.epochSeconds > DAY;
  }

  /**
   * Seconds from the midnight before the start.
   * @param {number} epoch
   */
  secondsAt(epoch) {
    return this.start + epoch * this.about.epochSeconds;
  }

  /** @param {number} seconds */
  epochAt(seconds) {
    return (seconds - this.start) / this.about.epochSeconds;
  }

  /** @param {number} seconds @param {boolean} [withSeconds] */
  timeText(seconds, withSeconds = true) {
    const time = (seconds + 1e-6) % DAY;
    const minutes = `${twoDigits(time / 3600)}:${twoDigits((time / 60) % 60)}`;
    return withSeconds ? `${minutes}:${twoDigits(time % 60)}` : minutes;
  }

  /** @param {number} seconds */
  dayText(seconds) {
    return `day ${Math.floor(seconds / DAY) + 1}`;
  }

  /** @param {number} epoch */
  text(epoch) {
    const seconds = this.secondsAt(epoch);
    return this.timeText(seconds) + (this.showsDays ? `, ${this.dayText(seconds)}` : '');
  }

  /**
   * At most `most` round times in a stretch.
   * @param {number} first
   * @param {number} span
   * @param {number} most
   */
  ticks(first, span, most) {
    const [from, to] = [this.secondsAt(first), this.secondsAt(first + span)];
    const step = TICK_SECONDS.find((seconds) => (to - from) / seconds <= most) ?? 30 * DAY;
    const ticks = [];
    for (let seconds = Math.ceil(from / step) * step; seconds <= to; seconds += step) {
      const text =
        this.showsDays && seconds % DAY === 0
          ? this.dayText(seconds)
          : this.timeText(seconds, step < 60);
      ticks.push({ epoch: this.epochAt(seconds), text });
    }
    return ticks;
  }

  /** The first and last moment of each, in epochs; some lie outside the recording. */
  darkPeriods() {
    if (!this.about.lights) return [];
    const [on, off] = this.about.lights;
    const periods = [];
    for (let start = off - DAY; start < this.secondsAt(this.about.epochs); start += DAY) {
      periods.push([this.epochAt(start), this.epochAt(start + ((on - off + DAY) % DAY))]);
    }
    return periods;
  }

  /**
   * An epoch's number from 1, a time, or a day and a time. A time alone is taken on the day that
   * lies nearest to `near`.
   * @param {string} text
   * @param {number} near
   * @returns {number | undefined}
   */
  parse(text, near) {
    /** @param {number} epoch */
    const exists = (epoch) => epoch >= 0 && epoch < this.about.epochs;
    const number = text.replace(/,/g, '').trim();
    if (/^\d+$/.test(number)) return [Number(number) - 1].find(exists);
    const parts = /^(?:(?:day)?\s*(\d+)\s+)?([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?$/i.exec(
      number,
    );
    if (!parts) return undefined;
    const time = Number(parts[2]) * 3600 + Number(parts[3]) * 60 + Number(parts[4] ?? 0);
    const nearest = Math.round((this.secondsAt(near) - time) / DAY);
    const days = parts[1] ? [Number(parts[1]) - 1] : [nearest, nearest + 1, nearest - 1];
    return days.map((day) => Math.floor(this.epochAt(day * DAY + time) + 1e-6)).find(exists);
  }
}
