import { Rejection } from '../../errors.js';
import type { ReadOptions } from '../../reading.js';
import type { Fields } from '../../syntax/item.js';
import { childOf, textOf, type XmlElement } from '../../syntax/xml.js';
import type { BulletinFormat, Notice } from '../format.js';
import { validate } from '../schema-parts.js';
import { draftOf } from './draft.js';
import type { Month } from './entry.js';
import { entryOfRecord, monthSchema, productNamesOf } from './json.js';
import { addProductNames, entryOfElement } from './xml.js';

/** Other vendors' CVRF holds one advisory for each document, and would be misread as one for each CVE. */
function requireMicrosoft(publisher: (string | undefined)[]): void {
  if (publisher.some((text) => /microsoft/i.test(text ?? ''))) return;
  throw new Rejection("Only Microsoft's CVRF is supported. Look for the CSAF edition of the advisory.");
}

function openXml(options: ReadOptions): (section: XmlElement) => Notice[] {
  const month: Month = { id: undefined, names: new Map() };
  let publisher: string[] = [];
  return (section) => {
    if (section.name === 'DocumentPublisher') publisher = section.children.map(({ text }) => text);
    if (section.name === 'DocumentTracking') month.id = textOf(childOf(section, 'Identification'), 'ID');
    if (section.name !== 'ProductTree' && section.name !== 'Vulnerability') return [];
    requireMicrosoft(publisher);
    if (section.name === 'Vulnerability')
      return [{ read: (warn) => draftOf(entryOfElement(section), month, options, warn) }];
    addProductNames(section, month.names);
    return [];
  };
}

function noticesIn(document: Fields, options: ReadOptions): Notice[] {
  const parsed = validate(monthSchema, document, 'CVRF');
  requireMicrosoft(Object.values(parsed.DocumentPublisher).map((text) => text?.Value));
  const month = { id: parsed.DocumentTracking?.Identification.ID?.Value, names: productNamesOf(parsed) };
  return parsed.Vulnerability.map((record) => ({
    read: (warn) => draftOf(entryOfRecord(record), month, options, warn),
  }));
}

/** Microsoft's monthly CVRF documents. */
export const msrc: BulletinFormat = {
  name: 'msrc',
  xml: { recognises: ({ name }) => name === 'cvrfdoc', open: openXml },
  json: { recognises: (document) => 'DocumentTracking' in document, noticesIn },
};
