import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { day, moment } from './format';

// The console has buttons for these.
const COMMAND_HINT = /: `patchtide cycle (approve|report) [\w ]+` \(or `\w+`\)/g;
const INSTANT = /(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d) UTC/g;

/** A sentence from the server, with its commands set as code and its times as the console writes them. */
export function Prose({ text }: { text: string }): ReactNode {
  const readable = text.replace(COMMAND_HINT, '').replace(INSTANT, (whole, date: string, time: string) => {
    const at = Date.parse(`${date}T${time}Z`);
    return Number.isNaN(at) ? whole : moment(at);
  });
  return readable
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part));
}

export function When({ at, dayOnly }: { at: string | null; dayOnly?: boolean }): ReactNode {
  if (!at) return '–';
  return (
    <time dateTime={at} title={at}>
      {dayOnly ? day(at) : moment(at)}
    </time>
  );
}

export function GroupLink({ name }: { name: string }): ReactNode {
  return <Link to={`/groups/${name}`}>{name}</Link>;
}

export function CycleLink({ id }: { id: number }): ReactNode {
  return (
    <Link className="whole" to={`/cycles/${id}`}>
      Cycle {id}
    </Link>
  );
}

/** The id is in the query, since a feed may put anything in it, such as a slash or two dots. */
function storyPath(group: string, advisory: string): string {
  return `/groups/${group}/story?${new URLSearchParams({ advisory })}`;
}

export function StoryLink({ group, id }: { group: string; id: string }): ReactNode {
  return (
    <Link className="id" to={storyPath(group, id)}>
      {id}
    </Link>
  );
}
