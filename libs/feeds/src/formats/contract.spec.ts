import { erratum, FEED_WRITERS, msrcXml, updates, WINDOWS } from '../fixtures/bulletins.js';
import { cveRecord, kevCatalogue, kevEntry, nvdPage } from '../fixtures/facts.js';
import { advisoriesIn, advisoryIn, factsIn, read, reasonFor } from '../fixtures/read.js';
import { CRITICAL_V3, csafDocument, osvRecord } from '../fixtures/records.js';
import { BULLETIN_FORMATS, FACT_FORMATS, FORMATS } from './registry.js';

const FACTS = {
  id: 'EX-1',
  title: 'Overflow',
  published: '2024-01-05T09:30:00',
  aliases: ['OTHER-2', 'CVE-2099-0001'],
  url: 'https://vendor.example/EX-1',
};
type Facts = typeof FACTS;

/** The same advisory in each format. */
const WRITERS: Record<string, (facts: Facts) => object> = {
  osv: ({ title, url, ...facts }) =>
    osvRecord({
      ...facts,
      summary: title,
      references: [{ type: 'ADVISORY', url }],
      severity: [{ score: CRITICAL_V3 }],
    }),
  csaf: ({ id, title, published, aliases, url }) =>
    csafDocument({
      document: { title, references: [{ category: 'self', url }] },
      tracking: { id, aliases, initial_release_date: published },
      vulnerability: { scores: [{ cvss_v3: { vectorString: CRITICAL_V3 } }] },
    }),
  list: (facts) => ({ ...facts, cvss: CRITICAL_V3, package: 'widget', fixed: '1.2.3' }),
  exported: (facts) => ({
    ...facts,
    publishedIsInferred: false,
    modified: null,
    withdrawnAt: null,
    cves: [],
    cvss: 9.8,
    cvssVector: CRITICAL_V3,
    vendorSeverity: null,
    band: 'critical',
    hasFix: true,
    affected: [],
  }),
};

describe.each(FORMATS.map(({ name }) => name))('%s', (name) => {
  const write = (facts: Partial<Facts> = {}) => WRITERS[name]!({ ...FACTS, ...facts });

  it('is the first format to recognise its own records', () => {
    expect(FORMATS.find((format) => format.recognises({ ...write() }))?.name).toBe(name);
  });

  it('reads the facts, with a zone-less time as UTC', async () => {
    expect(await advisoryIn(write())).toMatchObject({
      ...FACTS,
      published: '2024-01-05T09:30:00.000Z',
      aliases: ['CVE-2099-0001', 'OTHER-2'],
      cves: ['CVE-2099-0001'],
      cvss: 9.8,
      cvssVector: CRITICAL_V3,
      band: 'critical',
      hasFix: true,
      withdrawnAt: null,
      warnings: [],
    });
  });

  it('is unmoved by order, repeats and an alias of itself', async () => {
    const aliases = ['CVE-2099-0001', 'EX-1', 'OTHER-2', 'CVE-2099-0001'];
    expect(JSON.stringify(await advisoryIn(write({ aliases })))).toBe(
      JSON.stringify(await advisoryIn(write())),
    );
  });

  it('makes text safe to store', async () => {
    expect((await advisoryIn(write({ title: 'a\0b\n\ud800' }))).title).toBe('a b \ufffd');
    const { title } = await advisoryIn(write({ title: '😀'.repeat(1000) }));
    expect([title.length, title.isWellFormed()]).toEqual([500, true]);
  });

  it.each(['javascript:alert(1)', 'file:///etc/passwd', 'https://user:secret@vendor.example/', 'EX-1'])(
    'drops the address %s',
    async (url) => {
      expect((await advisoryIn(write({ url }))).url).toBeNull();
    },
  );

  it.each([' ', 'EX\u00001', 'EX\n1', 'EX\ud800', 'x'.repeat(201)])('rejects the id %j', async (id) => {
    expect(await reasonFor(write({ id }))).toMatch(/\bid\b/);
  });

  it('rejects an impossible date', async () => {
    expect(await reasonFor(write({ published: '2023-02-29T00:00:00Z' }))).toMatch(/does not exist/);
  });

  it('reads back unchanged from an export', async () => {
    const { warnings, ...advisory } = await advisoryIn(write());
    const printed = { advisories: [{ ...advisory, withdrawn: false }], rejected: [] };
    expect(await advisoryIn(printed)).toEqual({ ...advisory, warnings });
  });
});

it.each([
  [{ band: 'low' }, /does not follow/],
  [{ withdrawn: true }, /set withdrawnAt/],
])('refuses an export edited to %j rather than lose the edit', async (edit, reason) => {
  expect(await reasonFor({ ...WRITERS.exported!(FACTS), ...edit })).toMatch(reason);
});

it('reads back a notice that an export rates by its upstream record, and no other band', async () => {
  const flaw = { ...WRITERS.exported!(FACTS), id: 'UBUNTU-CVE-2099-0001' };
  const notice = { ...flaw, id: 'USN-1-1', upstream: [flaw.id], cvss: null, cvssVector: null };
  expect(await advisoriesIn({ advisories: [notice, flaw] })).toMatchObject([
    { id: notice.id, band: 'unrated', upstream: [flaw.id] },
    { id: flaw.id, band: 'critical' },
  ]);
  expect(await read({ advisories: [{ ...notice, band: 'low' }, flaw] })).toMatchObject([
    { kind: 'rejected', reason: expect.stringMatching(/does not follow/) },
    { kind: 'advisory' },
  ]);
});

/** The same notice in each format, and a document with none. */
const BULLETINS: Record<string, [write: (title: string, date: string) => string, empty: string]> = {
  msrc: [
    (title, date) => msrcXml([{ number: 'CVE-2099-0001', title, dates: [date], products: [WINDOWS] }]),
    msrcXml([]),
  ],
  updateinfo: [(title, issued) => updates(erratum({ title, issued })), updates()],
  rss: [
    (title, date) =>
      FEED_WRITERS.Atom({ title, date, guid: 'urn:x:1', text: 'CVE-2099-0001. Severity: Critical' }),
    '<rss><channel/></rss>',
  ],
};

describe.each(BULLETIN_FORMATS.map(({ name }) => name))('%s', (name) => {
  const [write, empty] = BULLETINS[name]!;

  it('reads the facts, with a zone-less time as UTC and text that is safe to store', async () => {
    expect(await advisoryIn(write('a\n<b>\u202e', FACTS.published))).toMatchObject({
      title: 'a <b>',
      published: '2024-01-05T09:30:00.000Z',
      cves: ['CVE-2099-0001'],
      band: 'critical',
      hasFix: true,
      warnings: [],
    });
  });

  it('rejects an impossible date', async () => {
    expect(await reasonFor(write('a', '2023-02-29T00:00:00'))).toMatch(/does not exist/);
  });

  it('reads an empty document as nothing', async () => {
    expect(await read(empty)).toEqual([]);
  });

  it('reads back unchanged from an export', async () => {
    const advisory = await advisoryIn(write('a', FACTS.published));
    expect(await advisoryIn({ advisories: [advisory] })).toEqual(advisory);
  });
});

/** A document about the given CVEs in each format. */
const PAGES: Record<string, (ids: string[]) => object> = {
  nvd: (ids) => nvdPage(...ids.map((id) => ({ id }))),
  cve: (ids) => ids.map((cveId) => cveRecord({ cveId })),
  kev: (ids) => kevCatalogue(ids.map((cveID) => kevEntry({ cveID }))),
  epss: (ids) => ({ status: 'OK', total: ids.length, data: ids.map((cve) => ({ cve, epss: '0.5' })) }),
};

describe.each(FACT_FORMATS.map(({ name }) => name))('%s', (source) => {
  const write = PAGES[source]!;

  it('gives facts and no advisory', async () => {
    expect(await factsIn(write(['CVE-2099-0001', ' cve-2099-0002']))).toMatchObject([
      { source, cve: 'CVE-2099-0001' },
      { source, cve: 'CVE-2099-0002' },
    ]);
  });

  it('loses only the entry whose id is bad', async () => {
    expect(await read(write(['CVE-2099-0001', 'CVE-2099-0002x']))).toMatchObject([
      { facts: [{ cve: 'CVE-2099-0001' }], isWholeCatalogue: false },
      { kind: 'rejected', reason: expect.stringContaining('not a CVE id') },
    ]);
  });

  it('reads an empty page as no facts, and never as a whole catalogue', async () => {
    expect(await factsIn(write([]))).toEqual([]);
    expect(await read(write([]))).not.toContainEqual(expect.objectContaining({ isWholeCatalogue: true }));
  });
});
