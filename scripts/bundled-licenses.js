import { readdirSync, readFileSync } from 'node:fs';

const PACKAGE_FOLDER = /^(.*node_modules\/((?:@[^/]+\/)?[^/]+))\//;

/** A rollup plugin that writes LICENSES.txt: the notice of every package whose code is in the bundle. */
export function bundledLicenses() {
  return {
    name: 'bundled-licenses',
    generateBundle() {
      const folders = new Map();
      for (const id of this.getModuleIds()) {
        const match = PACKAGE_FOLDER.exec(id.replaceAll('\\', '/'));
        if (match) folders.set(match[2], match[1]);
      }
      const notices = [...folders].sort().map(([name, folder]) => {
        const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
        if (!file) this.error(`${name} is bundled, and has no licence file to pass on.`);
        return `${name}\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`;
      });
      this.emitFile({ type: 'asset', fileName: 'LICENSES.txt', source: notices.join('\n\n') });
    },
  };
}
