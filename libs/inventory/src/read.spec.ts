import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import * as lists from './fixtures/lists.js';
import { readInventory, UnreadableInventoryError } from './index.js';

const read = (text: string | Buffer, os?: string) => readInventory(Buffer.from(text), { os });

async function linesOf(text: string | Buffer, os?: string) {
  const { packages } = await read(text, os);
  return packages.map(({ ecosystem, ...rest }) => Object.values(rest).join(' ').trim());
}

async function expectRefusal(reading: Promise<unknown>, message: RegExp) {
  await expect(reading).rejects.toThrow(message);
  await expect(reading).rejects.toBeInstanceOf(UnreadableInventoryError);
}

const sbomOf = (...components: object[]) => JSON.stringify({ bomFormat: 'CycloneDX', components });

const WITH_SOURCES = ['libc6 2.36-9 glibc 2.36-9', 'libkit1 1:2.0-1+b1 kit 2.0-1', 'tool 3-1 tool 3-1'];
const WITHOUT_SOURCES = ['libc6 2.36-9', 'libkit1 1:2.0-1+b1', 'tool 3-1'];
const OF_SBOM = ['libkit1 1:2.0-1+b1 kit 2.0-1+deb12u1', 'org.example:app 1.0', '@scope/tool 3.0.0'];
const OF_RPM = [
  'glibc 0:2.34-60.el9 glibc 2.34-60.el9',
  'npm 1:10.7.0-1.module_el9+7+aa nodejs 18.2.0-1.module_el9+7+aa nodejs:18',
];

describe.each([
  ['dpkg-status', lists.DPKG_STATUS, 'debian:12', WITH_SOURCES, true],
  ['dpkg-query', lists.DPKG_QUERY, 'debian:12', WITH_SOURCES, true],
  ['dpkg-list', lists.DPKG_LIST, 'debian:12', WITHOUT_SOURCES, false],
  ['apt-list', lists.APT_LIST, 'debian:12', WITHOUT_SOURCES, false],
  ['rpm-list', lists.RPM_PLAIN, 'rhel:9', ['glibc 2.34-60.el9', 'kit-2-libs 3.0-7.el9_2'], false],
  ['rpm-list', lists.RPM_COLUMNS, 'rhel:9', OF_RPM, true],
  [
    'apk-database',
    lists.APK_DATABASE,
    'alpine:3.19',
    ['libkit 2.0-r1 kit 2.0-r1', 'musl 1.2.4-r2 musl 1.2.4-r2'],
    true,
  ],
  ['cyclonedx-json', lists.CYCLONEDX_JSON, 'debian:12', OF_SBOM, true],
  ['cyclonedx-xml', lists.CYCLONEDX_XML, 'debian:12', OF_SBOM, true],
  ['spdx-json', lists.SPDX_JSON, 'debian:12', OF_SBOM, true],
])('%s', (format, text, os, expected, hasSources) => {
  it('lists what is installed', async () => {
    const warnings = hasSources ? [] : [expect.stringMatching(/no source packages.*inventory push/)];
    expect(await read(text, os)).toMatchObject({ format, os, warnings });
    expect(await linesOf(text, os)).toEqual(expected);
  });

  it('reads the same however it was saved', async () => {
    const utf16 = Buffer.from(`\uFEFF${text}`, 'utf16le');
    const saved = [
      gzipSync(text),
      `\uFEFF${text}`,
      utf16,
      Buffer.from(utf16).swap16(),
      Buffer.from(text, 'latin1'),
    ];
    for (const bytes of [
      ...saved,
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
      `\n${text}\n\n`,
      `\`\`\`\n${text}\n\`\`\`\n`,
    ]) {
      expect(await read(bytes, os)).toEqual(await read(text, os));
    }
  });

  it('is refused when cut within a line', async () => {
    const whole = text.trimEnd();
    for (const lost of [1, 2, 3, 7]) await expectRefusal(read(whole.slice(0, -lost), os), /cut/);
    await expectRefusal(read(gzipSync(text).subarray(0, -9), os), /cut/);
  });

  it('gives safe packages or a refusal when mangled', async () => {
    const edit = fc.tuple(
      fc.nat(text.length),
      fc.nat(8),
      fc.constantFrom('', '\0', '\n', ' ', '"', ':', '\\ud800', '%00', '<', 'é'),
    );
    const check = fc.asyncProperty(edit, async ([at, length, inserted]) => {
      const outcome = await linesOf(text.slice(0, at) + inserted + text.slice(at + length), os).catch(
        (error: unknown) => error,
      );
      if (!(outcome instanceof UnreadableInventoryError))
        expect((outcome as string[]).join(' ')).toMatch(/^\P{C}+$/u);
    });
    await fc.assert(check, { seed: 4, numRuns: 100 });
  });
});

it.each([
  ['debian:12', 'ii\t1.8-2\nrc\t1.7-1\n', ['ii 1.8-2', 'rc 1.7-1']],
  ['debian:12', 'Package,Version\n"kit","1-1"\n', ['kit 1-1']],
  ['debian:12', 'libkit 1:2-1 amd64 kit (2-1)\n0ad 1-1 amd64\n', ['0ad 1-1 0ad 1-1', 'libkit 1:2-1 kit 2-1']],
  ['debian:12', 'kit 1-1 s390x\n', ['kit 1-1']],
  ['debian:12', 'kit 1-1 install ok installed\ngone 1-1 deinstall ok config-files\n', ['kit 1-1']],
  ['debian:12', 'me@web:~$ dpkg -l | grep ^ii\nii  kit  1-1  all  a kit for tests\n', ['kit 1-1']],
  ['debian:12', 'Package: kit\nVersion: 1-1\n', ['kit 1-1 kit 1-1']],
  ['rhel:9', 'a-1:2-3.noarch\n4:b-2-3.noarch\nc-(none):2-3.noarch', ['a 1:2-3', 'b 4:2-3', 'c 0:2-3']],
  ['rhel:9', 'kit-2-3.el9.noarch      Mon 01 Jan 2024 10:00:00 UTC\n', ['kit 2-3.el9']],
  ['rhel:9', 'kit 0 2 3.el9 s390x\n', ['kit 0:2-3.el9']],
  ['rhel:9', 'kit\t1:2-3.el9\tx86_64\n', ['kit 1:2-3.el9']],
])('on %s, reads %j', async (os, text, expected) => {
  expect(await linesOf(text, os)).toEqual(expected);
});

it.each([
  ['libc6\t2-1\n', /no status/],
  ['ii libc6 2-1 glibc\n', /no source versions/],
  ['ii libc6 2-1 glibc 2-1\niU kit 1-1 kit 1-1\n', /not finished installing "kit"/],
  ['ii kit 1-1 kit 1-1\n', /no C library/],
  [sbomOf({ purl: 'pkg:npm/kit@1.0.0' }), /no system packages/],
  [sbomOf({ purl: 'pkg:npm/kit@1.0.0' }, { type: 'library', name: 'vendored' }), /"vendored"/],
  [sbomOf({ purl: 'pkg:deb/debian/kit@1' }, { purl: 'pkg:rpm/fedora/stray@1-1' }), /"stray"/],
])('warns about %j', async (text, warning) => {
  expect((await read(text, 'debian:12')).warnings).toContainEqual(expect.stringMatching(warning));
});

const tenPackages = Array.from({ length: 10 }, (_unused, index) => `kit${index}\t1-1\n`).join('');

it.each([
  [' \n', /empty/],
  ['Listing... Done\n', /apt list --installed/],
  ['kit/stable 2 all [upgradable from: 1]\n', /not the whole list/],
  ['kit/stable,now 2 all [installiert]\n', /LC_ALL=C/],
  ['bash: dpkg-query: command not found\n', /no known inventory/],
  ['Package: gone\nStatus: deinstall ok config-files\n', /no installed package/],
  ['Package: kit\nVersion: 1\nFilename: pool/kit.deb\n', /repository's index/],
  ['Package: kit\nStatus: install ok installed\n', /Line 1/],
  ['Package: a\nVersion: 1\nPackage: b\nVersion: 1\n', /Line 3/],
  ['a-1-1.noarch\nerror: rpmdb: damaged header\nb-1-1.noarch\n', /Line 2/],
  [`dpkg\t1.21\n${tenPackages}`, /cut short or filtered/],
  ['SPDXVersion: SPDX-2.3\n', /SPDX, only version 2 as JSON/],
  ['PK\x03\x04', /Unpack it/],
  [sbomOf(), /package URLs/],
  [sbomOf({ purl: 'pkg:npm/a%00b@1' }), /cannot be a package's name/],
])('refuses %j', async (text, message) => {
  await expectRefusal(read(text, 'debian:12'), message);
});

it('refuses what unpacks to too much, and an unknown encoding', async () => {
  const megabyte = gzipSync(Buffer.alloc(1024 * 1024, 'a'));
  await expectRefusal(read(Buffer.concat(Array(65).fill(megabyte))), /64 MiB/);
  await expectRefusal(readInventory(Buffer.from('kit 1\n'), { encoding: 'klingon' }), /"klingon" is unknown/);
});

it('refuses deeply nested JSON without running out of stack', async () => {
  const nested = (open: string, close: string) => open.repeat(50_000) + close.repeat(50_000);
  await expectRefusal(read(`{"@context":${nested('[', ']')}}`), /no known inventory/);
  await expectRefusal(
    read(`{"bomFormat":"CycloneDX","components":[${nested('{"components":[', ']}')}]}`),
    /nest more than/,
  );
});

it('keeps a component whose version is missing or is in another spelling', async () => {
  const sbom = sbomOf(
    { purl: 'pkg:golang/stdlib@go1.22rc1' },
    { purl: 'pkg:npm/a', version: '2.0.0' },
    { purl: 'pkg:npm/b' },
  );
  expect(await linesOf(sbom)).toEqual(['stdlib 1.22.0-rc.1', 'a 2.0.0', 'b unknown']);
});

describe('the os', () => {
  const [deb, rpm, apk] = ['kit 1-1\n', 'kit-1-1.noarch\n', lists.APK_DATABASE];

  it.each([
    ['Debian:12.5', deb, 'debian:12', 'Debian:12'],
    ['ubuntu:jammy', deb, 'ubuntu:22.04', 'Ubuntu:22.04:LTS'],
    ['ubuntu:"24.10"', deb, 'ubuntu:24.10', 'Ubuntu:24.10'],
    ['ubuntu:20.04-fips', deb, 'ubuntu:20.04-fips', 'Ubuntu:Pro:FIPS:20.04:LTS'],
    ['almalinux:9.4', rpm, 'almalinux:9', 'AlmaLinux:9'],
    ['rhel:9.4', rpm, 'rhel:9', 'Red Hat:enterprise_linux:9'],
    ['rhel:9.4-eus', rpm, 'rhel:9.4-eus', 'Red Hat:rhel_eus:9.4'],
    ['amzn:2023', rpm, 'amzn:2023', 'Amazon Linux:2023'],
    ['amzn:2018.03', rpm, 'amzn:1', 'Amazon Linux:2018.03'],
    ['sles:15.5', rpm, 'sles:15.5', 'SUSE:Linux Enterprise Server 15 SP5'],
    ['sles:15-SP4-LTSS', rpm, 'sles:15.4-ltss', 'SUSE:Linux Enterprise Server 15 SP4-LTSS'],
    ['opensuse-tumbleweed:20250101', rpm, 'opensuse-tumbleweed:rolling', 'openSUSE:Tumbleweed'],
    ['alpine:3.19.1', apk, 'alpine:3.19', 'Alpine:v3.19'],
  ])('%s', async (given, text, os, ecosystem) => {
    const inventory = await read(text, given);
    expect([inventory.os, inventory.packages[0]?.ecosystem]).toEqual([os, ecosystem]);
    expect(await read(text, os)).toEqual(inventory);
  });

  it('may be unknown', async () => {
    const { packages } = await read('base-files 12ubuntu4.7\n', 'linuxmint:21.3');
    expect(packages).toMatchObject([{ ecosystem: 'linuxmint:21.3', scheme: 'debian' }]);
  });

  it.each([
    [lists.SPDX_JSON, 'debian:12'],
    [
      sbomOf({ type: 'operating-system', name: 'rocky', version: '9.3' }, { purl: 'pkg:rpm/rocky/kit@1-1' }),
      'rocky:9',
    ],
    [sbomOf({ purl: 'pkg:rpm/redhat/redhat-release@8.8-1.el8' }), 'rhel:8'],
    [sbomOf({ purl: 'pkg:apk/alpine/kit@1-r0?distro=3.18.4' }), 'alpine:3.18'],
    [sbomOf({ purl: 'pkg:npm/kit@1.0.0' }), null],
  ])('comes from an SBOM', async (text, os) => {
    expect((await read(text)).os).toBe(os);
  });

  it.each([
    [undefined, deb, /Set `os`/],
    [undefined, sbomOf({ purl: 'pkg:deb/debian/kit@1' }), /Set `os`/],
    [
      undefined,
      sbomOf({ purl: 'pkg:deb/debian/a@1?distro=buster' }, { purl: 'pkg:deb/debian/b@1?distro=debian-12' }),
      /mixes/,
    ],
    ['debian', deb, /names no release/],
    ['ubuntu:22', deb, /names no release/],
    ['rhel:9-eus', rpm, /names no release/],
    ['rhel:9.4-esu', rpm, /names no release/],
    ['debian:12', rpm, /uses dpkg/],
    ['debian:11', lists.SPDX_JSON, /from debian:12/],
    ['debian:11', 'base-files 12.4+deb12u5\n', /from debian:12/],
    ['ubuntu:24.04', 'base-files 12ubuntu4.7\n', /from ubuntu:22.04/],
    ['debian:12', 'kit 1-1ubuntu2\n', /built for another/],
    ['almalinux:8', lists.RPM_PLAIN, /built for another/],
    ['rocky:9', 'almalinux-release-9.4-1.el9.x86_64\n', /from almalinux:9/],
  ])('%s is refused for %j', async (os, text, message) => {
    await expectRefusal(read(text, os), message);
  });
});
