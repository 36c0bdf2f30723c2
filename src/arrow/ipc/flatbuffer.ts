import { ByteBuffer, type Encoding } from 'flatbuffers';
import { damaged } from '../buffers.js';

/** Far more than honest metadata needs, which reads each of its bytes a few times. */
const READS_PER_BYTE = 64;

/**
 * Metadata for apache-arrow's accessors to read. They believe every offset and count, so that one wrong byte can
 * make them loop for minutes; here such a byte is an error.
 */
export class CheckedBuffer extends ByteBuffer {
  #readsLeft: number;

  constructor(bytes: Uint8Array) {
    super(bytes);
    this.#readsLeft = READS_PER_BYTE * bytes.length;
  }

  #check(offset: number, size: number): number {
    if (!(offset >= 0 && size >= 0 && offset + size <= this.capacity()))
      damaged('its metadata points outside itself');
    if ((this.#readsLeft -= size) < 0) damaged('its metadata goes round in circles');
    return offset;
  }

  override readUint8(offset: number): number {
    return super.readUint8(this.#check(offset, 1));
  }

  override readUint16(offset: number): number {
    return super.readUint16(this.#check(offset, 2));
  }

  override readInt32(offset: number): number {
    return super.readInt32(this.#check(offset, 4));
  }

  override __vector_len(offset: number): number {
    const length = super.__vector_len(offset);
    this.#check(this.__vector(offset), length);
    return length;
  }

  override __string(offset: number, encoding?: Encoding): string | Uint8Array {
    this.__vector_len(offset);
    return super.__string(offset, encoding);
  }
}

/** The items of a vector in the metadata. */
export function listOf<T>(length: number, itemAt: (index: number) => T | null): T[] {
  return Array.from({ length }, (_, index) => present(itemAt(index)));
}

export function present<T>(part: T | null): T {
  return part ?? damaged('part of its metadata is missing');
}

/** A size or an offset that the metadata declares. */
export function sizeOf(declared: bigint | number): number {
  const size = Number(declared);
  return Number.isSafeInteger(size) && size >= 0 ? size : damaged(`its metadata gives ${declared} as a size`);
}
