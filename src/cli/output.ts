import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { constants, rmSync } from 'node:fs';
import { access, open, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

type Pieces = Iterable<string> | AsyncIterable<string | Uint8Array>;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Writes to a file, or with no `path` to standard output. */
export async function write(pieces: Pieces, path: string | undefined): Promise<void> {
  if (path === undefined) {
    for await (const piece of pieces) if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
    return;
  }
  try {
    const old = await stat(path).catch(() => undefined);
    // A device or a named pipe cannot be replaced.
    if (old && !old.isFile()) return await writeFile(path, pieces);
    if (old) await access(path, constants.W_OK);
    await replaceFile(old ? await realpath(path) : path, pieces, old?.mode);
  } catch (cause) {
    const { syscall, message } = cause as NodeJS.ErrnoException;
    if (!syscall) throw cause;
    throw new Error(
      `Cannot write ${path} (${message.split(',')[0]}). Check its folder, its permissions and the free space.`,
      { cause },
    );
  }
}

/** Writes beside `path` and then renames, so that `path` is only ever the old file or the whole new one. */
async function replaceFile(path: string, pieces: Pieces, mode: number | undefined): Promise<void> {
  const draft = join(dirname(path), `.measurand-${randomUUID()}.tmp`);
  const discard = () => rmSync(draft, { force: true });
  const onSignal = (signal: NodeJS.Signals) => {
    discard();
    // This listener is gone by now, so the signal ends the process as it would have.
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, onSignal);
  try {
    const file = await open(draft, 'wx', mode);
    try {
      if (mode !== undefined) await file.chmod(mode);
      await writeFile(file, pieces);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } finally {
    discard();
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
