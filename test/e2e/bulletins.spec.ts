import { msrcJson, msrcXml, type Product } from '../../libs/feeds/src/fixtures/bulletins.js';
import { tarGz } from '../support/archive.js';
import { RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();
const CVE = 'CVE-2030-0001';
const [JAN, FEB, MAR] = ['01', '02', '03'].map((month) => `2030-${month}-08T08:00:00.000Z`) as [
  string,
  string,
  string,
];

const linux = (name: string, rating = 'Low'): Product => ({
  name: `azl3 ${name} 1-1 on Azure Linux 3.0`,
  rating,
  remedies: [{ description: 'Releases', build: '1-2' }],
});
const january = (rating = 'Critical', dates = [JAN]) =>
  msrcXml([{ number: CVE, dates, products: [linux('curl', rating), linux('both')] }]).replace(
    '</DocumentPublisher>',
    '$&<DocumentTracking><Identification><ID>2030-Jan</ID></Identification></DocumentTracking>',
  );
const february = (dates = [FEB], ...more: Product[]) =>
  JSON.stringify({
    ...msrcJson([{ number: CVE, dates, products: [linux('rust'), linux('both'), ...more] }]),
    DocumentTracking: { Identification: { ID: { Value: '2030-Feb' } } },
  });

async function stored(feed: string) {
  const { published, modified, band, affected } = await world.api.get(`/feeds/${feed}/advisories/${CVE}`);
  const fixedAt = Object.fromEntries(affected.map((entry: any) => [entry.package, entry.fixedAt]));
  return { published, modified, band, fixedAt };
}

it.each([
  ['in order', () => Promise.resolve([january(), february()])],
  ['out of order', () => Promise.resolve([february(), january()])],
  ['in one archive', async () => [await tarGz({ 'feb.json': february(), 'jan.xml': january() })]],
])('joins the entries of one CVE in several months that come %s', async (_order, uploads) => {
  const feed = await world.api.feed();
  for (const upload of await uploads()) await world.api.upload(feed, upload);
  expect(await stored(feed)).toEqual({
    published: JAN,
    modified: FEB,
    band: 'critical',
    fixedAt: { both: null, curl: null, rust: FEB },
  });
  for (const again of [january(), february()])
    expect(await world.api.upload(feed, again)).toMatchObject({ added: 0, revised: 0, unchanged: 1 });
});

it("gives a group that was patched between the months the later month's fix alone", async () => {
  const feed = await world.api.feed();
  for (const month of [january(), february()]) await world.api.upload(feed, month);
  const pendingFor = async (name: string) =>
    (
      await world.api.group({ feeds: [feed], since: '2030-01-20', filters: { packages: [name] } })
    ).pendingIds();
  expect([await pendingFor('rust'), await pendingFor('both')]).toEqual([[CVE], []]);
});

it("follows a revision of one month, and keeps the other's products", async () => {
  const feed = await world.api.feed();
  const later = '2030-03-09T08:00:00.000Z';
  const months = [
    january(),
    february(),
    february([FEB, MAR], linux('git')),
    january('Moderate', [JAN, later]),
    january(),
  ];
  for (const month of months) await world.api.upload(feed, month);
  expect(await stored(feed)).toEqual({
    published: JAN,
    modified: later,
    band: 'medium',
    fixedAt: { both: null, curl: null, git: MAR, rust: FEB },
  });
});
