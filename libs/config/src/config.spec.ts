import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Config } from './config.js';
import { HostFileReader } from './host-file.js';
import { packagePath } from './package-files.js';

const home = mkdtempSync(join(tmpdir(), 'patchtide-test-'));
afterAll(() => {
  rmSync(home, { recursive: true });
});

function read(content: string | Buffer) {
  const config = new Config({ PATCHTIDE_HOME: home });
  writeFileSync(config.hostFilePath, content);
  return config.hostFile();
}

describe('the environment', () => {
  it('defaults to loopback and the embedded database, also when a variable is empty', () => {
    expect(new Config({ DATABASE_URL: '', PATCHTIDE_PORT: '' })).toMatchObject({
      host: '127.0.0.1',
      port: 8470,
      databaseUrl: undefined,
    });
  });

  it.each([
    ['PATCHTIDE_PORT', 'http'],
    ['PATCHTIDE_PORT', '70000'],
    ['PATCHTIDE_SWEEP_SECONDS', '0'],
    ['DATABASE_URL', 'mysql://db'],
    ['REDIS_URL', 'localhost:6379'],
    ['PATCHTIDE_ADMIN_TOKEN', 'two words'],
  ])('refuses %s=%s by name', (name, value) => {
    expect(() => new Config({ [name]: value })).toThrow(`${name}: must`);
  });
});

describe('patchtide.yaml', () => {
  const YAML = 'executors:\n  web: { kind: command, run: [/opt/größe, --yes] }\nfolders:\n  inbox: drop\n';

  it.each([
    ['plain', YAML],
    ['with a byte-order mark and CRLF', `\uFEFF${YAML.replaceAll('\n', '\r\n')}`],
    ['as UTF-16', Buffer.from(`\uFEFF${YAML}`, 'utf16le')],
  ])('is read %s', (_, content) => {
    const { executors, folders } = read(content);
    expect(executors.get('web')).toMatchObject({
      run: ['/opt/größe', '--yes'],
      idempotent: false,
      timeoutSeconds: 3600,
      cwd: home,
    });
    expect(folders.get('inbox')).toBe(join(home, 'drop'));
  });

  it.each(['', '# nothing yet\n', 'executors:\nfolders:\n'])(
    '%j declares only the manual executor',
    (content) => {
      expect([...read(content).executors.keys()]).toEqual(['manual']);
    },
  );

  it.each([
    ['executers: {}', 'executers'],
    ['executors: { web: { kind: command, run: [] } }', 'must start with a program'],
    ['executors: { web: { kind: command, run: [patch, 1.10] } }', 'put numbers, true and false in quotes'],
    ['executors: { web: { kind: command, run: [patch], idempotent: no } }', 'executors.web.idempotent'],
    ['executors: { manual: { kind: command, run: [patch] } }', 'built in'],
    ['executors:\n  web: {}\n  web: {}', 'line 3'],
    ['- a list', 'must hold headings'],
    [Buffer.from('folders: { a: größe }', 'latin1'), 'Save it as UTF-8'],
  ])('%j is refused', (content, cause) => {
    expect(() => read(content)).toThrow(cause);
  });

  it('has an example that is valid', () => {
    expect([
      ...new HostFileReader(packagePath('deploy', 'patchtide.example.yaml')).read().executors.keys(),
    ]).toContain('web-servers');
  });
});
