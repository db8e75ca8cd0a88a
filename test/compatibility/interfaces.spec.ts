// A program written against a release keeps working.
import { program } from '../../apps/cli/src/program.js';
import { apiBreaks } from './api-breaks.js';
import { cliBreaks, describeCommand } from './cli-breaks.js';
import { presentOpenApi, releases } from './releases.js';

const openApi = presentOpenApi();
const cli = describeCommand(program);

describe.each(releases())('against release $version', ({ read }) => {
  it('the API has only grown', () => {
    expect(apiBreaks(read('openapi.json'), openApi)).toEqual([]);
  });

  it('the CLI has only grown', () => {
    expect(cliBreaks(read('cli.json'), cli)).toEqual([]);
  });
});

type Change = (copy: any) => unknown;

function changed(original: object, change: Change) {
  const copy = JSON.parse(JSON.stringify(original));
  change(copy);
  return copy;
}

describe('the check of the API', () => {
  const list = (api: any) => api.paths['/api/v1/groups'].get;
  const limit = (api: any) => list(api).parameters.find(({ name }: any) => name === 'limit').schema;
  const bodyOf = (api: any, path: string) =>
    api.paths[`/api/v1/${path}`].post.requestBody.content['application/json'].schema;
  const body = (api: any) => bodyOf(api, 'groups');
  const status = (api: any) => api.components.schemas.GroupStatus;
  const text = { type: 'string' };

  it.each<[string, Change]>([
    ['a route', (api) => (api.paths['/api/v1/new'] = { get: list(api) })],
    ['an optional parameter', (api) => list(api).parameters.push({ name: 'new', in: 'query', schema: text })],
    ['an optional field', (api) => (body(api).properties.new = text)],
    ['a field made optional', (api) => (body(api).required = ['name'])],
    ['a higher limit', (api) => (limit(api).maximum = 5000)],
    ['a choice', (api) => body(api).properties.outsideWindow.enum.push('new')],
    [
      'another form of a value',
      (api) => (body(api).properties.soakHours = { anyOf: [body(api).properties.soakHours, text] }),
    ],
    [
      'a field in an answer',
      (api) => {
        status(api).properties.new = text;
        status(api).required.push('new');
      },
    ],
    ['a state in an answer', (api) => status(api).properties.state.enum.push('new')],
    ['a role', (api) => (list(api).description = list(api).description.replace('viewer', 'new, viewer'))],
  ])('passes %s', (_, change) => {
    expect(apiBreaks(openApi, changed(openApi, change))).toEqual([]);
  });

  it.each<[string, Change]>([
    ['GET /api/v1/groups: it is gone', (api) => delete api.paths['/api/v1/groups'].get],
    ['operationId changed', (api) => (list(api).operationId = 'new')],
    ['limit is gone', (api) => (list(api).parameters = [])],
    ['new is now required', (api) => list(api).parameters.push({ name: 'new', in: 'query', required: true })],
    ['limit has a stricter maximum', (api) => (limit(api).maximum = 999)],
    ['limit has another default', (api) => (limit(api).default = 50)],
    ['body.windows is gone', (api) => delete body(api).properties.windows],
    ['body.since is now required', (api) => body(api).required.push('since')],
    [
      'body.costs.setup is no longer number',
      (api) => (body(api).properties.costs.properties.setup.type = 'integer'),
    ],
    ['body.outsideWindow lost the value run', (api) => body(api).properties.outsideWindow.enum.pop()],
    ['body.feeds[] has a stricter pattern', (api) => (body(api).properties.feeds.items.pattern = '^[a-z]+$')],
    ['POST /api/v1/feeds: body.', (api) => bodyOf(api, 'feeds').oneOf.pop()],
    ['answer 200 is gone', (api) => delete list(api).responses['200']],
    ['answer 200.pendingCount is gone', (api) => delete status(api).properties.pendingCount],
    ['answer 200.pendingCount may now be absent', (api) => (status(api).required = [])],
    [
      'answer 200.pendingCount may now be null',
      (api) => (status(api).properties.pendingCount.nullable = true),
    ],
    ['answer 200.pendingCount may now be string', (api) => (status(api).properties.pendingCount = text)],
    ['answer 200.state lost the value', (api) => status(api).properties.state.enum.pop()],
    ['the role viewer may no longer', (api) => (list(api).description = 'Roles: operator, admin.')],
    ['it now needs a token', (api) => (api.paths['/healthz'].get.security = list(api).security)],
  ])('finds "%s"', (expected, change) => {
    expect(apiBreaks(openApi, changed(openApi, change))).toContainEqual(expect.stringContaining(expected));
  });
});

describe('the check of the CLI', () => {
  const find = (list: any[], name: string) => list.find(({ names }) => names.includes(name));
  const command = (copy: any, name: string) => find(copy.commands, name);
  const role = (copy: any) => find(command(copy, 'serve').options, '--role');
  const addition = { name: 'new', names: ['--new'], value: 'none', isRequired: false };

  it.each<[string, Change]>([
    ['a command', (copy) => copy.commands.push({ ...command(copy, 'serve'), names: ['new'] })],
    ['a new name beside the old', (copy) => command(copy, 'serve').names.unshift('new')],
    ['an option', (copy) => command(copy, 'serve').options.push(addition)],
    ['an optional argument', (copy) => command(copy, 'backup').arguments.push(addition)],
    ['an argument made optional', (copy) => (command(copy, 'backup').arguments[0].isRequired = false)],
  ])('passes %s', (_, change) => {
    expect(cliBreaks(cli, changed(cli, change))).toEqual([]);
  });

  it.each<[string, Change]>([
    ['patchtide serve is gone', (copy) => (command(copy, 'serve').names = ['new'])],
    ['patchtide groups is gone', (copy) => command(copy, 'group').names.pop()],
    ['patchtide audit verify is gone', (copy) => (command(copy, 'audit').commands = [])],
    ['patchtide serve --role is gone', (copy) => (role(copy).names = ['--roles'])],
    ['patchtide serve --role is now required', (copy) => (role(copy).isRequired = true)],
    ['patchtide serve --role takes its value in another way', (copy) => (role(copy).value = 'none')],
    ['patchtide serve --role has fewer choices', (copy) => (role(copy).choices = ['api'])],
    [
      'patchtide serve now requires new',
      (copy) => command(copy, 'serve').arguments.push({ ...addition, isRequired: true }),
    ],
    ['patchtide backup <file> is gone', (copy) => command(copy, 'backup').arguments.pop()],
  ])('finds "%s"', (expected, change) => {
    expect(cliBreaks(cli, changed(cli, change))).toContain(expected);
  });
});
