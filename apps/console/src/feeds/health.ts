import { counted } from '#libs/phrases';
import type { Feed } from '../api/types';
import { moment } from '../ui/format';

export function whyUnwell({ health, lastError, lastSuccessAt, missingCount }: Feed): string | null {
  switch (health) {
    case 'ok':
      return null;
    case 'empty':
      return 'It has brought nothing yet.';
    case 'failing':
      return lastError ?? 'Its last sync failed.';
    case 'incomplete':
      return `Its last sync could not get ${counted(missingCount, 'document')}.`;
    case 'stale':
      return lastSuccessAt ? `Nothing has come since ${moment(lastSuccessAt)}.` : 'It has never synced.';
  }
}
