import { useOutletContext } from 'react-router';
import type { Group, GroupStatus } from '../api/types';
import type { Draft } from '../settings/draft';

export interface GroupContext {
  group: Group;
  status: GroupStatus;
  draft: Draft;
}

/** For the tabs of a group's page. */
export function useGroup(): GroupContext {
  return useOutletContext();
}
