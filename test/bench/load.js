// Times uploads to a real service against a floor: unpack, parse with the plain parser, and COPY the same rows.
// Usage: PATCHTIDE_FEEDS_DIR=FOLDER node test/bench/load.js [--tenfold] [SOURCE...]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { withService } from './bench-service.js';
import { median, milliseconds, printMachine, printTable } from './figures.js';
import { Floor } from './load/floor.js';
import { tenfold } from './load/tenfold.js';

const SOURCES = {
  almalinux9: 'history/almalinux9-osv.tar.gz',
  almalinux10: 'history/almalinux10-osv.tar.gz',
  'cisa-ics': 'history/cisa-ics-csaf.tar.gz',
  go: 'history/go-osv.tar.gz',
  pypa: 'history/pypa-osv.tar.gz',
  rustsec: 'history/rustsec-osv.tar.gz',
  msrc: 'history/msrc-cvrf-xml.tar.gz',
  epss: 'epss/epss-full-REBUILT-2026-08.csv.gz',
};
const MOST_ROUNDS = 10;
const ENOUGH_MS = 6000;
const BOTH_TABLES = '(SELECT xmin FROM advisory UNION ALL SELECT xmin FROM cve_fact) stored';

const rowCount = (service) => service.value(`SELECT count(*)::int FROM ${BOTH_TABLES}`);

async function feedInEmptyTables(service, name) {
  await service.database.query('TRUNCATE advisory, cve_fact CASCADE');
  return service.addFeed(name);
}

async function rowsWrittenBy(service, work) {
  const newest = await service.value(`SELECT max(xmin::text::bigint) FROM ${BOTH_TABLES}`);
  await work();
  return service.value(`SELECT count(*)::int FROM ${BOTH_TABLES} WHERE xmin::text::bigint > $1`, [newest]);
}

async function againstFloor(service, path) {
  const content = readFileSync(path);
  const floor = new Floor(service.database);
  const [loads, floors] = [[], []];
  let feed;
  try {
    do {
      feed = await feedInEmptyTables(service, `feed-${loads.length}`);
      loads.push(await milliseconds(() => service.upload(feed, content)));
      floors.push(await floor.ms(path));
    } while (loads.length < 2 || (loads.length < MOST_ROUNDS && loads.reduce((a, b) => a + b) < ENOUGH_MS));
  } finally {
    floor.close();
  }
  const [load, least] = [median(loads.slice(1)), median(floors.slice(1))];
  return {
    Rows: await rowCount(service),
    'Load, s': load / 1000,
    'Floor, s': least / 1000,
    Ratio: load / least,
    'First load, s': loads[0] / 1000,
    'First floor, s': floors[0] / 1000,
    'First ratio': loads[0] / floors[0],
    'Rows written again': await rowsWrittenBy(service, () => service.upload(feed, content)),
  };
}

async function atTenTimes(service, path) {
  const content = readFileSync(path);
  const larger = await tenfold(content);
  const costs = [];
  // The first round starts the parser.
  for (const upload of [content, content, larger]) {
    const feed = await feedInEmptyTables(service, `feed-${costs.length}`);
    costs.push(await service.cpuMsOf(() => service.upload(feed, upload)));
  }
  return { Rows: await rowCount(service), 'CPU, s': costs[2] / 1000, 'Times as much': costs[2] / costs[1] };
}

const folder = process.env.PATCHTIDE_FEEDS_DIR;
const { values, positionals } = parseArgs({
  options: { tenfold: { type: 'boolean' } },
  allowPositionals: true,
});
if (folder) {
  const rows = [];
  for (const name of positionals.length > 0 ? positionals : Object.keys(SOURCES)) {
    await withService(async (service) => {
      await service.serve();
      const figures = await (values.tenfold ? atTenTimes : againstFloor)(
        service,
        join(folder, SOURCES[name]),
      );
      const { ownMb, childMb } = service.peakMemory();
      rows.push({ Source: name, ...figures, 'Service, MB': ownMb, 'Parser, MB': childMb });
    });
  }
  printTable(values.tenfold ? 'Loading ten times the input' : 'Loading real archives', rows);
  printMachine();
} else {
  console.log(
    '\nThe load benchmark was not run: set PATCHTIDE_FEEDS_DIR to the folder of real vendor files.',
  );
}
