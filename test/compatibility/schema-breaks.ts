import { missingFrom } from './missing-from.js';

/** A request's schema may only come to accept more. An answer's may only come to promise more. */
type Direction = 'request' | 'answer';

const LOWER_BOUNDS = ['minimum', 'minLength', 'minItems', 'minProperties'];
const UPPER_BOUNDS = ['maximum', 'maxLength', 'maxItems', 'maxProperties'];
// Whether one pattern accepts all that another does is beyond this check, so any change counts.
const RULES = [
  'pattern',
  'format',
  'multipleOf',
  'uniqueItems',
  'exclusiveMinimum',
  'exclusiveMaximum',
  'not',
  'propertyNames',
];

const same = (one: unknown, other: unknown) => JSON.stringify(one) === JSON.stringify(other);

/** The plain alternatives of a schema, with null as one of them. */
function variantsOf(schema: any, document: any): any[] {
  const { $ref, allOf, anyOf, oneOf, nullable, ...own } = schema;
  const inner = $ref ? [document.components.schemas[$ref.split('/').pop()]] : (anyOf ?? oneOf ?? allOf);
  if (allOf?.length > 1) throw new Error('This check does not know allOf with several parts yet.');
  const plain = own.enum?.every((value: unknown) => value === null) ? { type: 'null' } : own;
  const variants = inner?.flatMap((part: any) =>
    variantsOf(part, document).map((one) => ({ ...own, ...one })),
  ) ?? [plain];
  return nullable ? [...variants, { type: 'null' }] : variants;
}

export class SchemaComparison {
  private readonly underWay = new Set<string>();

  constructor(
    private readonly released: any,
    private readonly present: any,
    private readonly direction: Direction,
  ) {}

  breaks(before: any = {}, after: any = {}, at: string): string[] {
    // A schema may refer to itself.
    const pair = before.$ref && `${before.$ref} ${after.$ref}`;
    if (this.underWay.has(pair)) return [];
    if (pair) this.underWay.add(pair);
    const found = this.inVariants(variantsOf(before, this.released), variantsOf(after, this.present), at);
    this.underWay.delete(pair);
    return found;
  }

  private inVariants(before: any[], after: any[], at: string): string[] {
    const isAnswer = this.direction === 'answer';
    const lost = before
      .filter(({ type }) => !(isAnswer && type === 'null'))
      .flatMap((old) => {
        const tries = after
          .filter((now) => this.fits(old.type, now.type))
          .map((now) => this.inOne(old, now, at));
        return (
          tries.sort((a, b) => a.length - b.length)[0] ?? [`${at} is no longer ${old.type ?? 'anything'}`]
        );
      });
    const strange = after.filter((now) => isAnswer && !before.some((old) => this.fits(old.type, now.type)));
    return [...lost, ...strange.map(({ type }) => `${at} may now be ${type ?? 'anything'}`)];
  }

  private fits(before?: string, after?: string) {
    const [narrow, wide] = this.direction === 'request' ? [before, after] : [after, before];
    return wide === undefined || narrow === wide || (narrow === 'integer' && wide === 'number');
  }

  private inOne(before: any, after: any, at: string): string[] {
    const dropped = (before.enum ?? []).filter((value: unknown) => after.enum?.includes(value) === false);
    const rest = [before.additionalProperties, after.additionalProperties];
    return [
      ...dropped.map((value: unknown) => `${at} lost the value ${value}`),
      ...(this.direction === 'request' ? inRequest(before, after, at) : inAnswer(before, after, at)),
      ...Object.entries(before.properties ?? {}).flatMap(([name, schema]) =>
        after.properties?.[name]
          ? this.breaks(schema, after.properties[name], `${at}.${name}`)
          : `${at}.${name} is gone`,
      ),
      ...(before.type === 'array' ? this.breaks(before.items, after.items, `${at}[]`) : []),
      ...(rest.some((one) => typeof one === 'object') && !rest.includes(false)
        ? this.breaks(rest[0], rest[1], `${at}.*`)
        : []),
    ];
  }
}

function requiredOnlyIn(one: any, other: any): string[] {
  return (one.required ?? []).filter((name: string) => !other.required?.includes(name));
}

function inRequest(before: any, after: any, at: string) {
  const stricter = [
    ...LOWER_BOUNDS.filter((bound) => after[bound] > (before[bound] ?? -Infinity)),
    ...UPPER_BOUNDS.filter((bound) => after[bound] < (before[bound] ?? Infinity)),
    ...RULES.filter((rule) => after[rule] && !same(before[rule], after[rule])),
    ...(after.enum && !before.enum ? ['enum'] : []),
    ...(after.additionalProperties === false && before.additionalProperties !== false
      ? ['additionalProperties']
      : []),
  ];
  // A default object that only gains fields means what it meant.
  const hasOtherDefault = 'default' in before && missingFrom(after.default, before.default, at).length > 0;
  return [
    ...stricter.map((keyword) => `${at} has a stricter ${keyword}`),
    ...requiredOnlyIn(after, before).map((name) => `${at}.${name} is now required`),
    ...(hasOtherDefault ? [`${at} has another default`] : []),
  ];
}

function inAnswer(before: any, after: any, at: string) {
  return [
    ...requiredOnlyIn(before, after)
      .filter((name) => after.properties?.[name])
      .map((name) => `${at}.${name} may now be absent`),
    ...(before.format && before.format !== after.format ? [`${at} is no longer a ${before.format}`] : []),
  ];
}
