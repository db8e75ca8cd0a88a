// Invented advisories and inventories of Debian 12. Advisory n fixes one package at version 1.n.
import { gzipSync } from 'node:zlib';

const KNOWN_PACKAGES = 5000;
const SHARED_PACKAGES = 480;
const OWN_PACKAGES = 20;
const SEVERITIES = ['low', 'medium', 'medium', 'medium', 'high', 'high', 'critical'];

export const range = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index);

export const advisoryId = (feed, number) => `DSA-${feed}-${number}`;
export const cveOf = (feed, number) => `CVE-${2000 + feed}-${100_000 + number}`;

/** A tenth of these are for a package that every host has, and `package-0` is one. */
export function advisory(feed, number, publishedMs, name = `package-${(number * 7919) % KNOWN_PACKAGES}`) {
  const published = new Date(publishedMs).toISOString();
  const events = [{ introduced: '0' }, { fixed: `1.${number}-1` }];
  return {
    schema_version: '1.6.0',
    id: advisoryId(feed, number),
    published,
    modified: published,
    summary: `${name}: an invented flaw lets a remote user read memory`,
    related: [],
    upstream: [cveOf(feed, number)],
    database_specific: { severity: SEVERITIES[number % SEVERITIES.length] },
    affected: ['Debian:12', 'Debian:13'].map((ecosystem) => ({
      package: { ecosystem, name },
      ranges: [{ type: 'ECOSYSTEM', events }],
    })),
    references: [{ type: 'ADVISORY', url: `https://vendor.example/${advisoryId(feed, number)}` }],
  };
}

export function packed(advisories) {
  return gzipSync(advisories.map((record) => `${JSON.stringify(record)}\n`).join(''), { level: 1 });
}

/** 500 packages, with every fix up to the given advisory. */
export function inventory(host, patchedUpTo) {
  const numbers = [...range(SHARED_PACKAGES), ...range(OWN_PACKAGES, SHARED_PACKAGES + host * OWN_PACKAGES)];
  const version = `1.${patchedUpTo}-1`;
  return numbers.map((n) => `ii \tpackage-${n}\t${version}\tamd64\tpackage-${n}\t${version}\n`).join('');
}
