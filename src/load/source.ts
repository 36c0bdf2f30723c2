import { fail, show } from '../errors.js';

/**
 * Where data comes from. Text is a path or a URL in Node, and a URL in a browser; it is never the data itself.
 * A stream gives bytes, or Arrow record batches.
 */
export type Source =
  | string
  | URL
  | Blob
  | Response
  | ReadableStream<Uint8Array>
  | AsyncIterable<unknown>
  | ArrayBuffer
  | ArrayBufferView;

export const FETCHED = /^(?:https?|data|blob):/i;

// Sources are told apart by shape, since they may come from another realm or a polyfill.
const has = (value: unknown, key: PropertyKey): boolean =>
  typeof value === 'object' && value !== null && key in value;
export const isUrl = (value: unknown): value is URL => has(value, 'href') && has(value, 'protocol');
export const isResponse = (value: unknown): value is Response =>
  has(value, 'bodyUsed') && has(value, 'status');
export const isBlob = (value: unknown): value is Blob => has(value, 'arrayBuffer') && has(value, 'slice');

/** A view of any buffer or typed array; `undefined` for anything else. */
export function asBytes(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return /ArrayBuffer]$/.test(Object.prototype.toString.call(value))
    ? new Uint8Array(value as ArrayBuffer)
    : undefined;
}

/** Throws unless `load` can read `source`. */
export function checkSource(source: unknown): Source {
  if (
    typeof source === 'string' &&
    (source === '' || (/[\r\n]|^\s*[[{]\s*["{[]/.test(source) && !FETCHED.test(source)))
  ) {
    fail(
      'INVALID_ARGUMENT',
      `load takes text as a path or URL, and ${show(source)} is neither. For data in a string, use DataModel.loadData.`,
    );
  }
  // A Node stream that fails before its turn would end the process. Its error is raised when it is read.
  if (has(source, 'pipe') && has(source, 'on'))
    (source as NodeJS.ReadableStream).on('error', () => undefined);
  const isStream = has(source, 'getReader') || has(source, Symbol.asyncIterator);
  if (typeof source === 'string' || isStream || [isUrl, isResponse, isBlob, asBytes].some((is) => is(source)))
    return source as Source;
  return fail(
    'INVALID_ARGUMENT',
    `load reads a path, URL, File, Blob, Response, stream or bytes, not ${show(source)}. ` +
      (has(source, 'then') ? 'Await the promise first.' : 'For rows in memory, use new DataModel.'),
  );
}

/** The path, URL or file name of a source that has one. A password in a URL is left out. */
export function nameOf(source: Source): string | undefined {
  const { href, url, name, path } = Object(source) as Record<string, unknown>;
  const found = [source, href, url, name, path].find((each) => typeof each === 'string' && each) as
    string | undefined;
  return found?.startsWith('data:') ? undefined : hidePassword(found);
}

export const hidePassword = (text?: string) => text?.replace(/(https?:\/\/)[^/?#\s]*@/i, '$1');
