import type { ReactNode } from 'react';
import { Pager, useSlice } from '../ui/table';
import { StoryLink } from '../ui/text';

export function StoryLinks({ group, ids }: { group: string; ids: string[] }): ReactNode {
  const slice = useSlice(ids, 60);
  return (
    <>
      <div className="ids">
        {slice.rows.map((id) => (
          <StoryLink key={id} group={group} id={id} />
        ))}
      </div>
      <Pager {...slice} />
    </>
  );
}
