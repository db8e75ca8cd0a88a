// Reads the processes that each file in deploy/ describes.
import { readFileSync } from 'node:fs';
import { parse, parseAllDocuments } from 'yaml';
import { packagePath } from '#libs/config';

export interface Described {
  /** What follows `patchtide`. */
  args: string[];
  environment: Record<string, string>;
  /** Each mount point with the name of what is mounted there. Processes that name the same share it. */
  mounts: Record<string, string>;
  /** The URLs that must answer 200. */
  probes: string[];
  /** How long its supervisor waits after SIGTERM. */
  killAfterSeconds: number;
}

export const deployFile = (name: string) => readFileSync(packagePath('deploy', name), 'utf8');

/** Of the Dockerfile's last stage. */
export function image() {
  const lines = deployFile('Dockerfile')
    .split(/^FROM .*$/m)
    .at(-1)!;
  const all = (keyword: string) =>
    [...lines.matchAll(new RegExp(`^${keyword} (.*)$`, 'gm'))].map(([, rest]) => rest!);
  return {
    environment: Object.fromEntries(all('ENV').map((line) => line.split('='))) as Record<string, string>,
    entryPoint: JSON.parse(all('ENTRYPOINT')[0]!) as string[],
    user: all('USER')[0],
    probe: /http:[^']+/.exec(all('HEALTHCHECK')[0]!)![0],
    /** Paths in the build stage's checkout, each of which keeps its place. */
    copied: all('COPY').flatMap((line) => [...line.matchAll(/ \/source\/(\S+)/g)].map(([, path]) => path!)),
  };
}

export function compose(variables: Record<string, string>) {
  const text = deployFile('compose.yaml').replace(
    /\${(\w+):(?:-([^}]*)|\?[^}]*)}/g,
    (_, name, fallback) => variables[name] ?? fallback,
  );
  const { services } = parse(text, { merge: true });
  const processes = Object.values<any>(services)
    .filter((service) => service.image === 'patchtide')
    .map((service): Described => ({
      args: service.command,
      environment: { ...image().environment, ...service.environment },
      mounts: Object.fromEntries(
        service.volumes.map((volume: string) => volume.split(':').slice(0, 2).reverse()),
      ),
      probes: [image().probe],
      killAfterSeconds: parseInt(service.stop_grace_period),
    }));
  return { processes, postgres: services.postgres, redis: services.redis };
}

export function kubernetesObjects(): any[] {
  const { resources } = parse(deployFile('kubernetes/kustomization.yaml'));
  return resources.flatMap((name: string) =>
    parseAllDocuments(deployFile(`kubernetes/${name}`)).map((one) => one.toJS()),
  );
}

/** A process for each replica. */
export function kubernetes(secrets: Record<string, Record<string, string>>): Described[] {
  const objects = kubernetesObjects();
  const ofKind = (wanted: string) => objects.filter(({ kind }) => kind === wanted);
  const dataOf = ({ configMapRef, secretRef }: any) =>
    secretRef
      ? secrets[secretRef.name]
      : ofKind('ConfigMap').find(({ metadata }) => metadata.name === configMapRef.name).data;

  return ofKind('Deployment').flatMap(({ metadata, spec: { replicas, template } }) => {
    const {
      containers: [container],
      volumes,
      terminationGracePeriodSeconds,
    } = template.spec;
    const own = (container.env ?? []).map(({ name, value, valueFrom }: any) => [
      name,
      value ?? secrets[valueFrom.secretKeyRef.name]![valueFrom.secretKeyRef.key],
    ]);
    const environment = Object.assign(
      image().environment,
      ...container.envFrom.map(dataOf),
      Object.fromEntries(own),
    );
    const probes = ['startupProbe', 'livenessProbe', 'readinessProbe'].map((probe) => {
      const { port, path } = container[probe].httpGet;
      return `http://127.0.0.1:${container.ports.find(({ name }: any) => name === port).containerPort}${path}`;
    });
    return Array.from({ length: replicas }, (_, replica) => ({
      args: container.args,
      environment,
      mounts: Object.fromEntries(
        container.volumeMounts.map(({ name, mountPath }: any) => [
          mountPath,
          volumes.find((volume: any) => volume.name === name).secret?.secretName ??
            `${metadata.name}-${replica}-${name}`,
        ]),
      ),
      probes,
      killAfterSeconds: terminationGracePeriodSeconds,
    }));
  });
}

export function systemd(): Described {
  const all = (key: string) =>
    [...deployFile('patchtide.service').matchAll(new RegExp(`^${key}=(.*)$`, 'gm'))].map(
      ([, value]) => value!,
    );
  const command = all('ExecStart')[0]!.split(' ');
  return {
    args: command.slice(command.indexOf('patchtide') + 1),
    environment: Object.fromEntries(all('Environment').map((line) => line.split('='))),
    mounts: { [`/var/lib/${all('StateDirectory')[0]}`]: 'state', '/etc/patchtide': 'etc' },
    probes: ['http://127.0.0.1:8470/readyz'],
    killAfterSeconds: Number(all('TimeoutStopSec')[0]),
  };
}
