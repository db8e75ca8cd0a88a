// A process that unpacks and parses a file with the plain parser, each time it is sent the file's path.
// Like the service's parser, it loads a library when it first needs it.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { isTarGz, members } from './members.js';

let [saxes, yaml] = [];

async function parse(content) {
  if (!isTarGz(content)) {
    (await import('csv-parse/sync')).parse(gunzipSync(content), { comment: '#' });
    return;
  }
  for await (const { name, text } of members(content)) {
    if (name.endsWith('.json')) JSON.parse(text);
    else if (name.endsWith('.xml')) new (saxes ??= await import('saxes')).SaxesParser().write(text).close();
    else (yaml ??= await import('yaml')).parse(text);
  }
}

process.on('message', async (path) => {
  await parse(readFileSync(path));
  process.send('parsed');
});
