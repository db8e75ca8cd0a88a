// Needs Debian's prometheus, docker-compose and systemd packages, for their checkers alone.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { validate } from 'dockerfile-utils';
import { Deployment } from 'kubernetes-models/apps/v1/Deployment';
import { PodDisruptionBudget } from 'kubernetes-models/policy/v1/PodDisruptionBudget';
import { ConfigMap } from 'kubernetes-models/v1/ConfigMap';
import { PersistentVolumeClaim } from 'kubernetes-models/v1/PersistentVolumeClaim';
import { Service } from 'kubernetes-models/v1/Service';
import { parse } from 'yaml';
import { packagePath } from '#libs/config';
import { scratchFolder } from '../support/installations.js';
import { fetchMetrics } from '../support/metrics.js';
import { RunningService } from '../support/running-service.js';
import { deployFile, kubernetesObjects } from './topologies.js';

const folder = scratchFolder();

function run(command: string, args: string[], options: { input?: string; env?: object } = {}) {
  const env = { PATH: process.env.PATH, ...options.env };
  const { error, status, stdout, stderr } = spawnSync(command, args, {
    ...options,
    env,
    cwd: packagePath(),
    encoding: 'utf8',
  });
  if (error) throw error;
  return { status, output: stdout + stderr };
}

it('the Dockerfile passes dockerfile-utils', () => {
  expect(validate(deployFile('Dockerfile'))).toEqual([]);
});

it('the compose file is valid, and has no default password', () => {
  const noVariables = join(folder, 'empty.env');
  writeFileSync(noVariables, '');
  const check = (env: object) =>
    run('docker-compose', ['-f', 'deploy/compose.yaml', '--env-file', noVariables, 'config', '-q'], { env });
  expect(check({ POSTGRES_PASSWORD: 'a', REDIS_PASSWORD: 'b' })).toEqual({ status: 0, output: '' });
  expect(check({ REDIS_PASSWORD: 'b' })).toMatchObject({
    status: 1,
    output: expect.stringContaining('put it in .env'),
  });
});

describe('the Kubernetes objects', () => {
  const MODELS: any = { ConfigMap, Deployment, PersistentVolumeClaim, PodDisruptionBudget, Service };
  const check = (object: any) => {
    const model = new MODELS[object.kind](object);
    model.validate();
    return `${model.apiVersion} ${model.kind}`;
  };
  const objects = kubernetesObjects();
  const deployments = objects.filter(({ kind }) => kind === 'Deployment');

  it("match Kubernetes' schemas", () => {
    expect(objects.map(check)).toEqual(objects.map(({ apiVersion, kind }) => `${apiVersion} ${kind}`));
    expect(() => check({ ...deployments[0], spec: { ...deployments[0].spec, replicas: 'two' } })).toThrow(
      'replicas',
    );
  });

  it('select their own pods, which meet the "restricted" security standard', () => {
    const labels = deployments.map(({ spec }) => spec.template.metadata.labels);
    expect(deployments.map(({ spec }) => spec.selector.matchLabels)).toEqual(labels);
    expect(objects.find(({ kind }) => kind === 'Service').spec.selector).toEqual(labels[0]);
    for (const { spec } of deployments) {
      expect(spec.template.spec).toMatchObject({
        enableServiceLinks: false,
        securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
        containers: [
          { securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } } },
        ],
      });
    }
  });
});

describe('the systemd unit', () => {
  function analyse(unit: string) {
    expect(run('systemd-analyze', ['verify', unit])).toEqual({ status: 0, output: '' });
    const { output } = run('systemd-analyze', ['security', '--offline=true', unit]);
    return Number(/exposure level for \S+ ([\d.]+)/.exec(output)![1]);
  }

  it('is valid, and exposes less than 2 on the scale of 10', () => {
    expect(analyse(packagePath('deploy', 'patchtide.service'))).toBeLessThan(2);
  });

  it('has a drop-in that lifts every part of its sandbox', () => {
    const keysIn = (text: string) => text.match(/^\w+(?==)/gm);
    const sandbox = deployFile('patchtide.service').split(/# The sandbox|\[Install]/)[1]!;
    expect(keysIn(deployFile('patch-this-host.conf'))).toEqual(keysIn(sandbox));
    mkdirSync(join(folder, 'patchtide.service.d'));
    writeFileSync(join(folder, 'patchtide.service'), deployFile('patchtide.service'));
    writeFileSync(join(folder, 'patchtide.service.d/host.conf'), deployFile('patch-this-host.conf'));
    expect(analyse(join(folder, 'patchtide.service'))).toBeGreaterThan(8);
  });
});

describe('Prometheus', () => {
  const world = RunningService.forSuite();
  const rules = parse(deployFile('prometheus/alerts.yaml')).groups.flatMap((group: any) => group.rules);

  it('accepts the configuration, and every alert passes its test', () => {
    cpSync(packagePath('deploy', 'prometheus'), folder, { recursive: true });
    writeFileSync(join(folder, 'patchtide-token'), 'invented');
    expect(run('promtool', ['check', 'config', join(folder, 'prometheus.yaml')])).toMatchObject({
      status: 0,
    });
    expect(run('promtool', ['test', 'rules', 'test/deploy/alerts.test.yaml'])).toMatchObject({ status: 0 });
    const cases = deployFile('../test/deploy/alerts.test.yaml');
    expect(rules.filter(({ alert }: any) => !cases.includes(`"${alert}"`))).toEqual([]);
  });

  it('finds no fault in a real scrape, which has every metric that an alert or the manual names', async () => {
    for (const kind of ['hybrid', 'patch', 'emergency']) {
      const group = await world.api.group({ policy: { kind }, deadlines: { days: { low: 30 } } });
      await group.upload(world.advisories(1, 'low'));
    }
    await world.decided();
    const input = await (await fetchMetrics(world.api.url)).text();
    expect(run('promtool', ['check', 'metrics'], { input })).toEqual({ status: 0, output: '' });

    const namesIn = (text: string) => [...new Set(text.match(/\b(patchtide|process)_[a-z_]+/g))].sort();
    const served = namesIn(input.match(/^# TYPE .*/gm)!.join());
    expect(served).toEqual(expect.arrayContaining(namesIn(deployFile('prometheus/alerts.yaml'))));
    expect(namesIn(deployFile('../docs/monitoring.md'))).toEqual(served);
  });
});
