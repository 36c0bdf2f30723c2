import { DataModel } from 'measurand';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `exactly<T>()(value)` compiles only when the type of `value` is `T`: no wider, no narrower, and not `any`. */
export declare function exactly<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [expected: Expected, actual: Actual]
) => void;

export const cars = new DataModel('', [
  { name: 'Name', nullable: false },
  { name: 'Origin', type: 'dimension' },
  { name: 'Year', subtype: 'temporal', format: '%Y' },
  { name: 'Horsepower', as: 'hp', type: 'measure', defAggFn: 'avg' },
  { name: 'kg', type: 'measure', nullable: false },
]);

export type Car = { Name: string; Origin: string | null; Year: Date | null; hp: number | null; kg: number };

const regionSchema = [
  { name: 'Origin', nullable: false },
  { name: 'Name', nullable: false },
  { name: 'tax', type: 'measure', nullable: false },
] as const;

export const regions = new DataModel('', regionSchema);
