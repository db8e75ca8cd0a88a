import { type ReactNode, useRef } from 'react';
import { api, named } from '../api/client';
import { useAction } from '../api/hooks';
import type { Feed } from '../api/types';
import { Action } from '../ui/dialog';
import { Input } from '../ui/fields';
import { useAnnounce } from '../ui/toast';
import { describeUpload, upload, UPLOAD_HINT } from './upload';

/** Brings in more: by polling now, or by an upload. */
export function Refill({ feed: { name, kind }, look }: { feed: Feed; look: 'primary' | 'small' }): ReactNode {
  const announce = useAnnounce();
  const file = useRef<HTMLInputElement>(null);
  const sync = useAction(
    () => api.POST('/api/v1/feeds/{name}/sync', named(name)),
    () => announce(`${name} is syncing.`),
  );
  if (kind !== 'push') {
    return (
      <button
        type="button"
        className={look}
        onClick={() => sync.mutate(undefined, { onError: ({ message }) => announce(message) })}
      >
        Sync now
      </button>
    );
  }
  return (
    <Action
      label="Upload"
      title={`Upload to ${name}`}
      look={look}
      send={() => upload(name, file.current?.files?.[0])}
      done="It is stored."
      onDone={(result) => announce(describeUpload(result))}
    >
      <Input label="File" type="file" ref={file} required hint={UPLOAD_HINT} />
    </Action>
  );
}

export function EditFeed({ feed: { name, url, intervalMinutes } }: { feed: Feed }): ReactNode {
  return (
    <Action
      label="Edit"
      title={`Edit ${name}`}
      confirm="Save"
      send={(entered) =>
        api.PATCH('/api/v1/feeds/{name}', {
          ...named(name),
          body: {
            url: entered.url === url ? undefined : entered.url,
            intervalMinutes: Number(entered.minutes),
          },
        })
      }
      done={`${name} is saved.`}
    >
      {url && <Input label="URL" name="url" type="url" required defaultValue={url} />}
      <Input
        label="Minutes between syncs"
        name="minutes"
        type="number"
        min={0}
        step="any"
        required
        defaultValue={intervalMinutes}
      />
    </Action>
  );
}
