import { expect } from 'chai';
import * as d3 from 'd3-time';
import fc from 'fast-check';
import { calendar, TIME_UNITS } from '../../src/values/calendar.js';

const HOUR = 3_600_000;

describe('calendar', () => {
  it('agrees with d3-time in UTC', () => {
    const intervals = [
      ['second', 15, d3.utcSecond.every(15)],
      ['minute', 1, d3.utcMinute],
      ['hour', 6, d3.utcHour.every(6)],
      ['day', 1, d3.utcDay],
      ['week', 1, d3.utcSunday],
      ['isoWeek', 1, d3.utcMonday],
      ['month', 1, d3.utcMonth],
      ['quarter', 1, d3.utcMonth.every(3)],
      ['year', 10, d3.utcYear.every(10)],
    ];
    const property = fc.property(
      fc.integer({ min: -7e13, max: 7e13 }),
      fc.constantFrom(...intervals),
      (ms, [unit, step, interval]) => {
        const { floor, next } = calendar(unit, step);
        expect([floor(ms), next(floor(ms))]).to.deep.equal([
          +interval.floor(ms),
          +interval.offset(interval.floor(ms)),
        ]);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it('starts a day with no midnight when its clock starts', () => {
    const { floor, next } = calendar('day', 1, 'America/Sao_Paulo');
    const start = next(floor(Date.UTC(2017, 9, 14, 12)));
    expect([start, next(start) - start]).to.deep.equal([Date.UTC(2017, 9, 15, 3), 23 * HOUR]);
  });

  it('makes two periods of a repeated hour', () => {
    const { floor } = calendar('hour', 1, 'America/New_York');
    for (const hour of [5, 6])
      expect(floor(Date.UTC(2024, 10, 3, hour, 30))).to.equal(Date.UTC(2024, 10, 3, hour));
  });

  it('leaves no gap and no overlap around a change of the clock', () => {
    const changes = [
      ['America/New_York', '2024-03-10T07:00Z'],
      ['America/New_York', '2024-11-03T06:00Z'],
      ['Australia/Lord_Howe', '2024-04-06T15:00Z'],
      ['Australia/Lord_Howe', '2024-10-05T15:30Z'],
      ['America/St_Johns', '2006-10-29T02:31Z'],
      ['America/Havana', '2023-11-05T05:00Z'],
      ['Pacific/Apia', '2011-12-30T10:00Z'],
    ];
    const property = fc.property(
      fc.constantFrom(...changes),
      fc.constantFrom(...TIME_UNITS),
      fc.constantFrom(1, 2, 5, 7, 45),
      fc.integer({ min: -300, max: 300 }),
      ([zone, change], unit, step, minutes) => {
        const { floor, next } = calendar(unit, step, zone);
        const ms = Date.parse(change) + minutes * 60_000;
        const [start, end] = [floor(ms), next(floor(ms))];
        expect(ms).to.be.within(start, end - 1);
        expect([floor(start), floor(end - 1), floor(end)]).to.deep.equal([start, start, end]);
      },
    );
    fc.assert(property, { seed: 2, numRuns: 5000 });
  });

  it('passes a missing time through', () => {
    for (const unit of TIME_UNITS) expect(calendar(unit, 1, 'Europe/Paris').floor(NaN)).to.be.NaN;
  });
});
