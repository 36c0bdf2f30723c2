import { expect } from 'chai';
import { utcFormat, utcParse } from 'd3-time-format';
import fc from 'fast-check';
import { timeParser, timePrinter } from '../../src/values/time.js';
import { fromWallClock, isTimeZone, toWallClock } from '../../src/values/zone.js';

const parse = (text, format, timeZone) => timeParser({ format, timeZone })(text);
const NEW_YORK = 'America/New_York';
const instants = fc.integer({ min: -3e12, max: 4e12 });
const FORMATS = [
  '%Y-%m-%d',
  '%d/%m/%Y %H:%M:%S.%L',
  '%Y%m%d%H%M',
  '%a %b %e %Y',
  '%B %-d, %y %I:%M %p',
  '%Y-%j',
  '%Y Q%q',
  '%c',
  '%G-W%V',
  '%Q',
  '%s',
  '%Y-%m-%dT%H:%M%Z',
  '(%Y) 100%%',
];

describe('reading times', () => {
  it('reads ISO 8601 as Date does', () => {
    const property = fc.property(
      fc.date({ noInvalidDate: true }),
      (date) => parse(date.toISOString()) === +date,
    );
    fc.assert(property, { seed: 1, numRuns: 2000 });
    for (const text of ['2024', '2024-02', '2024-02-29', '0050-01-01', '2024-02-29T10:30+05:30']) {
      expect(parse(text), text).to.equal(Date.parse(text));
    }
  });

  it('reads what d3 prints as d3 does', () => {
    const property = fc.property(instants, fc.constantFrom(...FORMATS), (ms, format) => {
      const text = utcFormat(format)(new Date(Math.abs(ms)));
      expect(parse(text, format), text).to.equal(+utcParse(format)(text));
    });
    fc.assert(property, { seed: 2, numRuns: 2000 });
  });

  it('reads the day of an ISO week', () => {
    expect(parse('1970-W01-4', '%G-W%V-%u')).to.equal(0);
    expect(parse('1970-W01-4 02:00 +0200', '%G-W%V-%u %H:%M %Z')).to.equal(0);
    expect(parse('1970-W01-3 19:00-05:00', '%G-W%V-%u %H:%M%Z')).to.equal(0);
    expect(parse('2023-W53-1 00:00 Z', '%G-W%V-%u %H:%M %Z')).to.be.NaN;
    expect(parse('1970 40.11000', '%Y %S.%-f')).to.equal(40_011);
  });

  it('never rolls over', () => {
    const impossible = [
      ['2023-02-30'],
      ['2023-14-01'],
      ['1900-02-29'],
      ['2023-01-01T25:00:00'],
      ['2023-01-01T10:60'],
      ['31/04/2024', '%d/%m/%Y'],
      ['2023-366', '%Y-%j'],
      ['13:00 PM', '%I:%M %p'],
      ['2023-W53', '%G-W%V'],
      ['01/02/24', '%d/%m/%Y'],
      ['2024-01-13', '%Y-%d-%m'],
    ];
    for (const [text, format] of impossible) expect(parse(text, format), text).to.be.NaN;
  });

  it('reads a fraction of a second, and cuts it at the millisecond', () => {
    for (const [seconds, ms] of [
      ['00.5', 500],
      ['00.250', 250],
      ['00.125999', 125],
    ]) {
      expect(parse(`1970-01-01T00:00:${seconds}Z`)).to.equal(ms);
      expect(parse(`1970 ${seconds}`, '%Y %S.%L')).to.equal(ms);
      expect(parse(`1970 ${seconds}`, '%Y %S.%f')).to.equal(ms);
    }
  });

  it('takes ISO 8601 and /Date()/ whatever the format', () => {
    expect(parse('1970-01-02', '%d/%m/%Y')).to.equal(86_400_000);
    expect(parse('/Date(-5)/', '%d/%m/%Y')).to.equal(-5);
  });

  it('gives a whole number or NaN for mutated text', () => {
    const edits = fc.array(fc.tuple(fc.nat(25), fc.nat(2), fc.string({ maxLength: 2 })), { maxLength: 3 });
    const mutate = (text, changes) =>
      changes.reduce((t, [at, n, added]) => t.slice(0, at) + added + t.slice(at + n), text);
    const property = fc.property(
      instants,
      fc.constantFrom(...FORMATS),
      edits,
      edits,
      (ms, format, inText, inFormat) => {
        const read = parse(
          mutate(utcFormat(format)(new Date(ms)), inText),
          mutate(format, inFormat),
          NEW_YORK,
        );
        return Number.isInteger(read) || Number.isNaN(read);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 4000 });
  });
});

describe('zones', () => {
  it('follow daylight saving', () => {
    expect(parse('2024-01-10 09:00', undefined, NEW_YORK)).to.equal(Date.UTC(2024, 0, 10, 14));
    expect(parse('10/07/2024 09', '%d/%m/%Y %H', NEW_YORK)).to.equal(Date.UTC(2024, 6, 10, 13));
  });

  it('take the earlier of a repeated time, and the end of a gap', () => {
    expect(fromWallClock(Date.UTC(2024, 10, 3, 1, 30), NEW_YORK)).to.equal(Date.UTC(2024, 10, 3, 5, 30));
    expect(fromWallClock(Date.UTC(2024, 2, 10, 2, 30), NEW_YORK)).to.equal(Date.UTC(2024, 2, 10, 7));
    expect(fromWallClock(Date.UTC(2011, 11, 30, 12), 'Pacific/Apia')).to.equal(Date.UTC(2011, 11, 30, 10));
  });

  it('show the clock that Intl shows', () => {
    const zones = fc.constantFrom(NEW_YORK, 'Asia/Kathmandu', 'Australia/Lord_Howe', 'local');
    const property = fc.property(instants, zones, (ms, zone) => {
      const shown = new Date(ms).toLocaleString('sv', { timeZone: zone === 'local' ? undefined : zone });
      expect(new Date(toWallClock(ms, zone)).toISOString().slice(0, 19).replace('T', ' ')).to.equal(shown);
    });
    fc.assert(property, { seed: 4, numRuns: 300 });
    expect([NEW_YORK, 'local', 'Mars/Base', ''].map(isTimeZone)).to.deep.equal([true, true, false, false]);
  });
});

describe('printing times', () => {
  it('writes ISO 8601 that reads back, and a date alone at the start of a day', () => {
    expect(timePrinter({})(Date.UTC(2022, 2, 1))).to.equal('2022-03-01');
    expect(timePrinter({ timeZone: NEW_YORK })(Date.UTC(2024, 0, 10, 14))).to.equal(
      '2024-01-10T09:00:00.000-05:00',
    );
    const property = fc.property(
      instants,
      (ms) => parse(timePrinter({ timeZone: NEW_YORK })(ms), undefined, NEW_YORK) === ms,
    );
    fc.assert(property, { seed: 5, numRuns: 500 });
  });

  it('writes the clock and offset of the zone', () => {
    expect(timePrinter({ format: '%H:%M %Z %s', timeZone: 'Asia/Kolkata' })(0)).to.equal('05:30 +0530 0');
    expect(timePrinter({ format: '%H:%MZ', timeZone: 'Asia/Kolkata' })(0)).to.equal('00:00Z');
  });
});
