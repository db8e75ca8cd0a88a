import type { Manager } from '../package-managers.js';

export interface Distribution {
  /** Its ID in os-release first, then what people, package URLs and SBOM tools call it. */
  ids: [string, ...string[]];
  manager: Manager;
  /** How many numbers of VERSION_ID decide which advisories apply. None for a rolling release. */
  numbers: 0 | 1 | 2;
  codenames?: Record<string, string>;
  /** Support branches, which os-release does not show. They are written `rhel:9.4-eus`. */
  branches?: string[];
  ecosystem: (release: string, branch: string | undefined) => string;
}

const DEBIAN_CODENAMES = {
  ...{ wheezy: '7', jessie: '8', stretch: '9', buster: '10', bullseye: '11' },
  ...{ bookworm: '12', trixie: '13', forky: '14', duke: '15', sid: 'sid', unstable: 'sid' },
};
const UBUNTU_CODENAMES = {
  ...{ trusty: '14.04', xenial: '16.04', bionic: '18.04', focal: '20.04', jammy: '22.04', kinetic: '22.10' },
  ...{ lunar: '23.04', mantic: '23.10', noble: '24.04', oracular: '24.10', plucky: '25.04' },
  ...{ questing: '25.10', resolute: '26.04' },
};

function named(prefix: string): Distribution['ecosystem'] {
  return (release) => prefix + release;
}

function suse(product: string): Distribution['ecosystem'] {
  return (release, branch) => {
    const name = Number.parseInt(release) < 16 ? release.replace(/\.0$/, '').replace('.', ' SP') : release;
    return `SUSE:Linux Enterprise ${product} ${name}${branch ? `-${branch.toUpperCase()}` : ''}`;
  };
}

const DISTRIBUTIONS: Distribution[] = [
  { ids: ['debian'], manager: 'dpkg', numbers: 1, codenames: DEBIAN_CODENAMES, ecosystem: named('Debian:') },
  {
    ids: ['ubuntu'],
    manager: 'dpkg',
    numbers: 2,
    codenames: UBUNTU_CODENAMES,
    branches: ['fips', 'fips-updates', 'fips-preview'],
    ecosystem: (release, branch) =>
      `Ubuntu:${branch ? `Pro:${branch.replace('fips', 'FIPS')}:` : ''}${release}` +
      (/^\d[02468]\.04$/.test(release) ? ':LTS' : ''),
  },
  {
    ids: ['rhel', 'redhat', 'red-hat'],
    manager: 'rpm',
    numbers: 1,
    branches: ['eus', 'aus', 'tus', 'e4s', 'els'],
    ecosystem: (release, branch) => `Red Hat:${branch ? `rhel_${branch}` : 'enterprise_linux'}:${release}`,
  },
  { ids: ['almalinux', 'alma'], manager: 'rpm', numbers: 1, ecosystem: named('AlmaLinux:') },
  {
    ids: ['rocky', 'rocky-linux', 'rockylinux'],
    manager: 'rpm',
    numbers: 1,
    ecosystem: named('Rocky Linux:'),
  },
  { ids: ['centos'], manager: 'rpm', numbers: 1, ecosystem: named('CentOS:') },
  {
    ids: ['ol', 'oracle', 'oraclelinux', 'oracle-linux'],
    manager: 'rpm',
    numbers: 1,
    ecosystem: named('Oracle Linux:'),
  },
  { ids: ['fedora'], manager: 'rpm', numbers: 1, ecosystem: named('Fedora:') },
  {
    ids: ['amzn', 'amazon', 'amazonlinux', 'amazon-linux'],
    manager: 'rpm',
    numbers: 1,
    codenames: { '2017.09': '1', '2018.03': '1' },
    // Its errata know the first one by its last release.
    ecosystem: (release) => `Amazon Linux:${release === '1' ? '2018.03' : release}`,
  },
  {
    ids: ['azurelinux', 'azure-linux', 'mariner', 'cbl-mariner'],
    manager: 'rpm',
    numbers: 1,
    ecosystem: named('Azure Linux:'),
  },
  { ids: ['mageia'], manager: 'rpm', numbers: 1, ecosystem: named('Mageia:') },
  { ids: ['photon'], manager: 'rpm', numbers: 2, ecosystem: named('Photon OS:') },
  { ids: ['sles', 'suse'], manager: 'rpm', numbers: 2, branches: ['ltss'], ecosystem: suse('Server') },
  { ids: ['sles_sap'], manager: 'rpm', numbers: 2, ecosystem: suse('Server for SAP Applications') },
  { ids: ['sled'], manager: 'rpm', numbers: 2, ecosystem: suse('Desktop') },
  {
    ids: ['sle-micro', 'sl-micro'],
    manager: 'rpm',
    numbers: 2,
    ecosystem: named('SUSE:Linux Enterprise Micro '),
  },
  {
    ids: ['opensuse-leap', 'opensuse.leap', 'opensuse'],
    manager: 'rpm',
    numbers: 2,
    ecosystem: named('openSUSE:Leap '),
  },
  {
    ids: ['opensuse-tumbleweed', 'opensuse.tumbleweed'],
    manager: 'rpm',
    numbers: 0,
    ecosystem: () => 'openSUSE:Tumbleweed',
  },
  { ids: ['alpine'], manager: 'apk', numbers: 2, codenames: { edge: 'edge' }, ecosystem: named('Alpine:v') },
  { ids: ['wolfi'], manager: 'apk', numbers: 0, ecosystem: () => 'Wolfi' },
  { ids: ['chainguard'], manager: 'apk', numbers: 0, ecosystem: () => 'Chainguard' },
];

export function distributionOf(id: string): Distribution | undefined {
  return DISTRIBUTIONS.find(({ ids }) => ids.includes(id));
}
