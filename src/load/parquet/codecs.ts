// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ambient declarations cannot be imported
/// <reference path="./decompressors.d.ts" />
import { snappyUncompress } from 'hyparquet/src/snappy.js';
import { fail, show } from '../../errors.js';
import { builtIn } from '../built-in.js';
import { decompressLegacyLZ4, decompressRawLZ4 } from './lz4.js';

export type Decompress = (input: Uint8Array, length: number) => Uint8Array;

/** Imports the one codec that is asked for. None of them needs WebAssembly. */
export async function loadCodec(codec: string): Promise<Decompress> {
  const zlib = builtIn('node:zlib');
  switch (codec) {
    case 'UNCOMPRESSED':
      return (input) => input;
    case 'SNAPPY':
      return (input, length) => {
        const output = new Uint8Array(length);
        snappyUncompress(input, output);
        return output;
      };
    case 'ZSTD': {
      const { decompress } = await import('fzstd');
      return (input, length) => decompress(input, new Uint8Array(length));
    }
    case 'GZIP': {
      if (zlib) return (input, length) => zlib.gunzipSync(input, { maxOutputLength: length });
      const { gunzip } = await import('hyparquet-compressors/src/gzip.js');
      return (input, length) => gunzip(input, new Uint8Array(length));
    }
    case 'BROTLI':
      if (zlib) return (input, length) => zlib.brotliDecompressSync(input, { maxOutputLength: length });
      return (await import('hyparquet-compressors/src/brotli.js')).decompressBrotli;
    case 'LZ4':
      return decompressLegacyLZ4;
    case 'LZ4_RAW':
      return decompressRawLZ4;
    default:
      return fail(
        'UNSUPPORTED_FORMAT',
        `The Parquet codec ${show(codec)} cannot be read. Write the file with Snappy, Zstandard, gzip, Brotli or LZ4.`,
      );
  }
}
