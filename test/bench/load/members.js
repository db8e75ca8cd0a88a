import { buffer } from 'node:stream/consumers';
import { createGunzip, gunzipSync, constants } from 'node:zlib';
import { extract } from 'tar-stream';

export function isTarGz(content) {
  const start = gunzipSync(content.subarray(0, 4096), { finishFlush: constants.Z_SYNC_FLUSH });
  return start.toString('latin1', 257, 262) === 'ustar';
}

/** The name and text of each file in a tar.gz. */
export async function* members(content) {
  for await (const entry of createGunzip().end(content).pipe(extract())) {
    const text = (await buffer(entry)).toString();
    if (text) yield { name: entry.header.name, text };
  }
}
