import { type ReactNode, useRef, useState } from 'react';
import { api, type Call, named } from '../api/client';
import { useAction, useRead } from '../api/hooks';
import type { Body } from '../api/types';
import { type Entered, Input, NameInput, Select, submitted, Switch } from '../ui/fields';
import { Failure, Loaded } from '../ui/states';
import { useAnnounce } from '../ui/toast';
import { describeUpload, upload, UPLOAD_HINT } from './upload';

const SOURCES = { preset: 'Follow a vendor', push: 'Upload a file', url: 'Poll a URL' };
type Source = keyof typeof SOURCES;

const PROTOCOLS = {
  url: 'One file or archive',
  osv: 'OSV bucket',
  csaf: 'CSAF provider',
  rpm: 'RPM repository',
  msrc: 'Microsoft MSRC',
  nvd: 'NVD',
};

function feedFrom(
  source: Source,
  { name = '', preset = '', url = '', protocol }: Entered,
): Body<'createFeed'> {
  if (source === 'preset') return { kind: 'preset', name: preset };
  return source === 'push' ? { kind: 'push', name } : { kind: protocol as keyof typeof PROTOCOLS, name, url };
}

interface Props {
  /** Leaves out the feeds of CVE facts, which a group cannot plan from. */
  advisoriesOnly?: boolean;
  onAdded: (name: string) => void;
  children?: ReactNode;
}

export function AddFeed({ advisoriesOnly, onAdded, children }: Props): ReactNode {
  const [source, setSource] = useState<Source>('preset');
  const file = useRef<HTMLInputElement>(null);
  const announce = useAnnounce();

  async function add(entered: Entered): Call<string> {
    const body = feedFrom(source, entered);
    const chosen = file.current?.files?.[0];
    await api.POST('/api/v1/feeds', { body });
    if (source !== 'push') return { data: body.name };
    try {
      const { data } = await upload(body.name, chosen);
      if (data) announce(describeUpload(data));
      return { data: body.name };
    } catch (error) {
      // Or a second try, with the right file, would find the name taken.
      await api.DELETE('/api/v1/feeds/{name}', named(body.name)).catch(() => undefined);
      throw error;
    }
  }
  const action = useAction(add, onAdded);

  return (
    <form className="stack" onSubmit={submitted((entered) => action.mutate(entered))}>
      <Switch label="Source" options={SOURCES} value={source} onChange={setSource} />
      {source === 'preset' && <Presets advisoriesOnly={advisoriesOnly} />}
      {source === 'push' && <Input label="File" type="file" ref={file} required hint={UPLOAD_HINT} />}
      {source === 'url' && (
        <>
          <Input label="URL" name="url" type="url" required placeholder="https://" />
          <Select label="What is there" name="protocol" options={PROTOCOLS} />
        </>
      )}
      {source !== 'preset' && <NameInput label="Feed name" placeholder="vendor" />}
      <Failure error={action.error} />
      <div className="row end">
        {children}
        <button className="primary" disabled={action.isPending}>
          {action.isPending ? 'Adding…' : 'Add feed'}
        </button>
      </div>
    </form>
  );
}

function Presets({ advisoriesOnly }: Pick<Props, 'advisoriesOnly'>): ReactNode {
  const query = useRead(['presets'], () => api.GET('/api/v1/presets'), { everyMs: false });
  return (
    <Loaded query={query}>
      {({ items }) => (
        <Select
          label="Vendor"
          name="preset"
          hint="The server downloads its advisories now, and keeps checking for more."
          options={Object.fromEntries(
            items
              .filter(({ provides }) => !advisoriesOnly || provides === 'advisories')
              .map(({ name, title }) => [name, title]),
          )}
        />
      )}
    </Loaded>
  );
}
