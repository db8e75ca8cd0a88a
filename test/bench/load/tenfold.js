import { buffer } from 'node:stream/consumers';
import { createGzip, gunzipSync, gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { isTarGz, members } from './members.js';

const COPIES = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

/** Ten copies of a source, each with ids of its own. */
export async function tenfold(content) {
  if (!isTarGz(content)) {
    const text = gunzipSync(content).toString();
    const firstRow = text.indexOf('CVE-');
    const rows = COPIES.map((copy) => renumberCves(text.slice(firstRow), copy));
    return gzipSync(text.slice(0, firstRow) + rows.join(''), { level: 1 });
  }

  const archive = pack();
  const packed = buffer(archive.pipe(createGzip({ level: 1 })));
  for (const copy of COPIES) {
    for await (const { name, text } of members(content)) {
      const renamed = name.endsWith('.xml')
        ? renumberCves(text, copy)
        : text.replace(/("id":\s*"|^id: )(?=[A-Z])/gm, `$1COPY${copy}-`);
      await new Promise((written) => archive.entry({ name: `${copy}/${name}` }, renamed, written));
    }
  }
  archive.finalize();
  return packed;
}

function renumberCves(text, copy) {
  return text.replace(/CVE-\d{4}-\d+/g, (cve) => `${cve}${copy}`);
}
