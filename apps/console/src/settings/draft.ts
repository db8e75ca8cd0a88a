import { useState } from 'react';
import type { Group, GroupChange } from '../api/types';
import { differences, isComplete, patchBetween } from './differences';

/** Settings that are being edited and are not saved yet. */
export interface Draft {
  settings: Group;
  /** The names of the fields that differ. */
  changed: string[];
  /** Only what was edited, so it also applies on top of someone else's save. Null while a number is missing. */
  change: GroupChange | null;
  edit: (update: (settings: Group) => void) => void;
  discard: () => void;
}

export function useDraft(saved: Group): Draft {
  const [edited, setEdited] = useState<{ base: Group; settings: Group } | null>(null);
  const { base, settings } = edited ?? { base: saved, settings: saved };
  return {
    settings,
    changed: differences(base, settings).map(({ field }) => field),
    change: isComplete(settings) ? (patchBetween(base, settings) as GroupChange) : null,
    edit(update) {
      const next = structuredClone(settings);
      update(next);
      setEdited(differences(base, next).length > 0 ? { base, settings: next } : null);
    },
    discard: () => setEdited(null),
  };
}
