import { SchemaComparison } from './schema-breaks.js';

/** Each change from one OpenAPI document to the next that could break a program. Additions are none. */
export function apiBreaks(released: any, present: any): string[] {
  const requests = new SchemaComparison(released, present, 'request');
  const answers = new SchemaComparison(released, present, 'answer');
  return Object.entries<any>(released.paths).flatMap(([path, operations]) =>
    Object.entries<any>(operations).flatMap(([method, before]) => {
      const after = present.paths[path]?.[method];
      const found = after
        ? [
            // Generated clients name their methods after it.
            ...(before.operationId === after.operationId ? [] : ['its operationId changed']),
            ...inAccess(before, after),
            ...inParameters(before.parameters, after.parameters, requests),
            ...(after.requestBody?.required && !before.requestBody?.required
              ? ['a body is now required']
              : []),
            ...inContent(before.requestBody, after.requestBody, requests, 'body'),
            ...Object.entries(before.responses).flatMap(([status, answer]) =>
              after.responses[status]
                ? inContent(answer, after.responses[status], answers, `answer ${status}`)
                : `answer ${status} is gone`,
            ),
          ]
        : ['it is gone'];
      return found.map((text) => `${method.toUpperCase()} ${path}: ${text}`);
    }),
  );
}

function rolesOf({ description }: any): string[] {
  return /Roles: (.*?)\./.exec(description)?.[1]!.split(', ') ?? [];
}

function inAccess(before: any, after: any) {
  if (!after.security) return [];
  if (!before.security) return ['it now needs a token'];
  return rolesOf(before)
    .filter((role) => !rolesOf(after).includes(role))
    .map((role) => `the role ${role} may no longer call it`);
}

function inParameters(before: any[] = [], after: any[] = [], comparison: SchemaComparison) {
  const find = (list: any[], wanted: any) =>
    list.find((one) => one.name === wanted.name && one.in === wanted.in);
  return [
    ...before.flatMap((old) => {
      const now = find(after, old);
      return now ? comparison.breaks(old.schema, now.schema, old.name) : `${old.name} is gone`;
    }),
    ...after
      .filter((now) => now.required && !find(before, now)?.required)
      .map(({ name }) => `${name} is now required`),
  ];
}

function inContent(before: any, after: any, comparison: SchemaComparison, at: string) {
  return Object.entries<any>(before?.content ?? {}).flatMap(([type, { schema }]) =>
    after?.content?.[type]
      ? comparison.breaks(schema, after.content[type].schema, at)
      : `${at} is no longer ${type}`,
  );
}
