import type { Made, With } from '../../schema/row-changes.js';
import type { Named, SubtypeOf } from '../../schema/row.js';

type BinSubtype<Subtype> = Subtype extends 'temporal' ? 'temporal' : 'binned';

/** The fields after `bin`. */
export type Binned<F, Field, Name> = With<F, Made<Name, BinSubtype<SubtypeOf<Named<F, Field>>>>>;
